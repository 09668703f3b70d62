// The trend as a PDF: the chart and the headlines, and then every reading.

import { ratesText, wordingOf } from "./headlines.js";
import { HEADING, Pages, PLAIN, SMALL, STRONG, WIDTH } from "./pdf_pages.js";
import { CAUTION } from "./sheet.js";
import { DAY_MS, undatedText } from "./trend.js";
import { chartOf } from "./trend_chart.js";
import { counted, dateText, widthText } from "./words.js";

const CHART_HEIGHT = 68;
const TABLE = { ...PLAIN, size: 2.9 };
// Each column's heading and width, and its text for a reading.
const COLUMNS = [
  ["Recorded", 40, ({ start }) => dateText(start)],
  ["Headline", 42, (reading) => wordingOf(reading).title],
  ["Rate", 34, ratesText],
  ["Usual beat", 19, ({ headline }) => widthText(headline)],
  ["Symptoms", 36, ({ symptoms = [] }) => symptoms.join(", ")],
  ["Note", 84, ({ note = "" }) => note],
];
const DAYS = new Intl.DateTimeFormat([], { dateStyle: "medium", timeZone: "UTC" });

export function trendPdf(trend, name, title) {
  const { readings, from, until, tally } = trend;
  const pages = new Pages(title, `Lead I, wrist to finger. ${CAUTION} ${undatedText(trend)}`);
  const span = `${DAYS.format(from)} to ${DAYS.format(until - DAY_MS)}`;
  pages.paragraph(`${counted(readings.length, "reading")}, ${span}`, HEADING);
  if (name) pages.labelled("Name", name);
  pages.runningHead = name;
  pages.skip(2);
  pages.drawings([chartOf(trend, WIDTH, CHART_HEIGHT)]);
  pages.skip(1);
  for (const { count, title, meaning, advice } of tally) {
    pages.columns([
      { text: `${count} × ${title}`, style: { ...STRONG, size: TABLE.size }, width: 48 },
      { text: `${meaning} ${advice}`, style: TABLE, width: WIDTH - 48 },
    ]);
  }
  pages.skip(3);
  pages.columns(COLUMNS.map(([text, width]) => ({ text, style: SMALL, width })));
  for (const reading of readings) {
    pages.columns(COLUMNS.map(([, width, of]) => ({ text: of(reading), style: TABLE, width })));
  }
  return pages.file();
}

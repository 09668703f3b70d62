// The rate and the headline of each reading over some weeks, to look at or to hand to a doctor.

import { byId, html, reporting } from "./dom.js";
import { ratesText, wordingOf } from "./headlines.js";
import { canShare, save, share } from "./saving.js";
import { trendOf, undatedText } from "./trend.js";
import { chartOf } from "./trend_chart.js";
import { trendPdf } from "./trend_pdf.js";
import { wearerName } from "./wearer.js";
import { dateText, localTime, widthText } from "./words.js";

const CHART_MM = [105, 80];

export class TrendView {
  #diary;

  constructor(diary) {
    this.#diary = diary;
    byId("weeks").onchange = () => this.show();
    byId("share-trend").onclick = reporting(async () => share(await this.#pdfFile()));
    byId("save-trend").onclick = reporting(async () => save(await this.#pdfFile()));
    byId("share-trend").hidden = !canShare();
    diary.addEventListener("change", () => byId("trend-view").hidden || this.show());
  }

  show() {
    const trend = this.#trend();
    byId("trend").hidden = !trend.readings.length;
    byId("no-trend").hidden = trend.readings.length > 0;
    byId("undated").textContent = undatedText(trend);
    byId("chart").replaceChildren(chartOf(trend, ...CHART_MM));
    byId("tally").replaceChildren(...trend.tally.map(tallyItem));
    byId("trend-rows").replaceChildren(...trend.readings.map(tableRow));
  }

  #trend() {
    return trendOf(this.#diary.all(), Number(byId("weeks").value));
  }

  #pdfFile() {
    const title = `trend-${localTime(new Date()).slice(0, 10)}`;
    return trendPdf(this.#trend(), wearerName().trim(), title);
  }
}

function tallyItem({ count, title, meaning, advice, style }) {
  const heading = html("span", { class: `result ${style}` }, `${count} × ${title}`);
  return html("li", {}, heading, html("p", {}, `${meaning} ${advice}`));
}

function tableRow(reading) {
  const { title, style } = wordingOf(reading);
  return html(
    "tr",
    {},
    html("td", {}, dateText(reading.start)),
    html("td", { class: `result ${style}` }, title),
    html("td", {}, ratesText(reading)),
    html("td", {}, widthText(reading.headline)),
  );
}

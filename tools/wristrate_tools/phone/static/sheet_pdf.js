// The sheet as a PDF, at true scale.

import { BOX } from "./paper.js";
import { HEADING, Pages, PLAIN, STRONG } from "./pdf_pages.js";
import { ROW_S, rowCount, strips } from "./strips.js";

// Row heights, in mm. A reading that would need lower rows to fit one side takes more sides.
const TALLEST = 45;
const LOWEST = 20;
const USUAL = 30;
const REMARK = { ...PLAIN, colour: "#7a5200" };

export function sheetPdf(sheet, wearersFacts, title) {
  const { wording, facts, remarks, footer } = sheet;
  const pages = new Pages(title, footer);
  pages.runningHead = Object.fromEntries(wearersFacts).Name ?? title;
  pages.paragraph(wording.title, HEADING);
  pages.paragraph(wording.meaning, PLAIN);
  pages.paragraph(wording.advice, STRONG);
  pages.terms(facts);
  for (const [term, text] of wearersFacts) pages.labelled(term, text);
  pages.paragraph(remarks.join(" "), REMARK);
  pages.skip(1.5);
  const fitting = BOX * Math.floor(pages.room() / rowCount(sheet) / BOX);
  const height = fitting < LOWEST ? USUAL : Math.min(fitting, TALLEST);
  pages.drawings([...strips(sheet, ROW_S, height)]);
  return pages.file();
}

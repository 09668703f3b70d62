// The sheet on the screen, from which it can also be printed or saved.

import { html } from "./dom.js";
import { ROW_S, rowCount, strips } from "./strips.js";

const NARROW_ROW_S = 3;
// Row heights in mm, with which up to six rows fit one side of A4 or Letter.
const HEIGHTS = [45, 45, 40, 30, 25, 20];
const USUAL_HEIGHT = 30;

/** Its `.wearers` is left empty, for `terms`. */
export function articleOf(sheet) {
  const { wording, facts, remarks, footer } = sheet;
  const height = HEIGHTS[rowCount(sheet) - 1] ?? USUAL_HEIGHT;
  return html(
    "article",
    { class: "sheet" },
    html("h2", { class: wording.style }, wording.title),
    html("p", {}, wording.meaning, " ", wording.advice && html("b", {}, wording.advice)),
    html("dl", {}, ...terms(facts)),
    html("dl", { class: "wearers" }),
    ...remarks.map((remark) => html("p", { class: "note" }, remark)),
    html("div", { class: "on-paper" }, ...strips(sheet, ROW_S, height)),
    html("div", { class: "on-phone" }, ...strips(sheet, NARROW_ROW_S, USUAL_HEIGHT)),
    html("footer", {}, footer),
  );
}

export function terms(facts) {
  return facts.map(([term, value]) =>
    html("div", {}, html("dt", {}, term), html("dd", {}, html("bdi", {}, value))),
  );
}

/** A whole page that needs no other file. */
export function standalone(article, title, styleSheet) {
  const head = html(
    "head",
    {},
    html("meta", { charset: "utf-8" }),
    html("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    html("title", {}, title),
    html("style", {}, [...styleSheet.cssRules].map((rule) => rule.cssText).join("\n")),
  );
  const page = html("html", { lang: "en-GB" }, head, html("body", {}, article.cloneNode(true)));
  return `<!doctype html>\n${page.outerHTML}\n`;
}

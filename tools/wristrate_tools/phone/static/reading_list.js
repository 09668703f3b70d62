// The rows of the list of readings. A row is made again only when it changes, so focus stays.

import { html } from "./dom.js";
import { ratesText, wordingOf } from "./headlines.js";
import { lengthText, titleOf, widthText, writtenOn } from "./words.js";

const PRESSING = ["doctor", "urgent"];

export class ReadingList {
  #list;
  #actions;
  #rows = new Map();

  /** `actions` has `open(key)` and `choose(key, chosen)`. */
  constructor(list, actions) {
    this.#list = list;
    this.#actions = actions;
  }

  /** Each item is a `reading`, and whether it is `kept`, `onWatch` and `chosen`. */
  draw(items) {
    const rows = new Map();
    for (const item of items) {
      const shown = shownOf(item);
      const look = JSON.stringify(shown);
      const row = this.#rows.get(look) ?? this.#row(shown);
      for (const box of row.querySelectorAll("input")) box.checked = item.chosen;
      rows.set(look, row);
    }
    for (const [look, row] of this.#rows) if (!rows.has(look)) row.remove();
    let next = this.#list.firstChild;
    for (const row of rows.values()) {
      if (row === next) next = next.nextSibling;
      else this.#list.insertBefore(row, next);
    }
    this.#rows = rows;
  }

  #row({ key, title, wording, facts, written, kept, onWatch }) {
    const box = html("input", { type: "checkbox", "aria-label": `Choose ${title}` });
    box.onchange = () => this.#actions.choose(key, box.checked);
    const open = html("button", { type: "button", "aria-label": `Open ${title}` }, "Open");
    open.onclick = () => this.#actions.open(key);
    const headline = html("span", { class: `result ${wording.style}` }, wording.title);
    const details = html(
      "details",
      {},
      html("summary", {}, headline, html("span", { class: "facts" }, facts)),
      html("p", {}, `${wording.meaning} ${wording.advice}`),
    );
    details.open = PRESSING.includes(wording.style);
    const note = written && html("p", { class: "written", dir: "auto" }, written);
    const text = html("div", {}, html("b", {}, title), details, note);
    return html("li", {}, onWatch && box, text, kept ? open : html("i", {}, "On watch"));
  }
}

function shownOf({ reading, kept, onWatch }) {
  const { key, seconds, headline, source } = reading;
  const facts = [
    ratesText(reading),
    seconds ? lengthText(seconds) : "cut short",
    widthText(headline) && `beat ${widthText(headline)}`,
    source === "live" && "seen live",
  ];
  return {
    key,
    title: titleOf(reading),
    wording: wordingOf(reading),
    facts: facts.filter(Boolean).join(" · "),
    written: writtenOn(reading),
    kept,
    onWatch,
  };
}

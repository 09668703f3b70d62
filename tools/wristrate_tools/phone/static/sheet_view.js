// One reading's sheet, with its symptoms and note, to share, save or print.

import { byId, html, reporting, say } from "./dom.js";
import { canShare, save, share } from "./saving.js";
import { sheetOf, wearersFacts } from "./sheet.js";
import { articleOf, standalone, terms } from "./sheet_html.js";
import { sheetPdf } from "./sheet_pdf.js";
import { setWearerName, wearerName } from "./wearer.js";

const GRAVE_SYMPTOMS = ["Chest pain", "Short of breath", "Faint"];
const SYMPTOMS = ["Palpitations", "Skipped beats", "Dizzy", "Tired", ...GRAVE_SYMPTOMS];

export class SheetView {
  #diary;
  #reading = null;
  #sheet;
  #name;
  #boxes = SYMPTOMS.map((value) => html("input", { type: "checkbox", value }));

  constructor(diary) {
    this.#diary = diary;
    byId("symptoms").append(...this.#boxes.map((box) => html("label", {}, box, box.value)));
    byId("symptoms").onchange = byId("note").oninput = reporting(() => this.#annotate());
    byId("sheet-name").oninput = reporting(({ target }) => {
      setWearerName(target.value);
      this.#drawWearers();
    });
    const actions = {
      "share-pdf": async () => share(await this.#pdfFile()),
      "save-pdf": async () => save(await this.#pdfFile()),
      print: () => print(),
      "save-sheet": () => save(this.#htmlFile()),
      "save-file": () => save(this.#wrrFile()),
      "share-file": () => share(this.#wrrFile()),
      keep: () => this.#annotate(),
      forget: () => this.#forget(),
    };
    for (const [id, action] of Object.entries(actions)) byId(id).onclick = reporting(action);
    byId("share-pdf").hidden = byId("share-file").hidden = !canShare();
    diary.addEventListener("change", () => this.#followDiary());
  }

  hasReading() {
    return Boolean(this.#reading);
  }

  /** A reading of the diary's, or that of a file, which also has its `name`. */
  show(reading) {
    this.#draw(reading);
    // Given once. After that it is changed among the settings.
    byId("sheet-name").value = wearerName();
    byId("sheet-name").parentElement.hidden = Boolean(wearerName());
    say();
    location.hash = "sheet";
  }

  #draw(reading) {
    const name = reading.name ?? fileName(reading);
    this.#sheet = sheetOf(reading, name);
    this.#reading = reading;
    this.#name = name.replace(/\.wrr$/i, "");
    byId("sheet").replaceChildren(articleOf(this.#sheet));
    for (const box of this.#boxes) box.checked = Boolean(reading.symptoms?.includes(box.value));
    byId("note").value = reading.note ?? "";
    this.#drawWearers();
  }

  #drawWearers() {
    const { key, symptoms = [] } = this.#reading;
    const facts = wearersFacts(wearerName(), this.#reading);
    byId("sheet")
      .querySelector(".wearers")
      .replaceChildren(...terms(facts));
    byId("get-help").hidden = !symptoms.some((symptom) => GRAVE_SYMPTOMS.includes(symptom));
    byId("keep").hidden = Boolean(this.#diary.get(key));
    byId("forget").hidden = !byId("keep").hidden;
  }

  // The watch's own copy can come while the live one is open, and is being written on.
  #followDiary() {
    const kept = this.#reading && this.#diary.get(this.#reading.key);
    if (!kept) return;
    if (kept.key === this.#reading.key) this.#drawWearers();
    else this.#draw(kept);
  }

  async #annotate() {
    const symptoms = this.#boxes.filter((box) => box.checked).map((box) => box.value);
    this.#reading = { ...this.#reading, symptoms, note: byId("note").value };
    this.#drawWearers();
    const reading = this.#reading;
    if (this.#diary.get(reading.key)) await this.#diary.annotate(reading.key, reading);
    else await this.#diary.add(reading);
  }

  async #forget() {
    if (!confirm("Delete this browser's copy, and its note? It may be the only one.")) return;
    await this.#diary.remove(this.#reading.key);
    this.#reading = null;
    location.hash = "readings";
  }

  #pdfFile() {
    return sheetPdf(this.#sheet, wearersFacts(wearerName(), this.#reading), this.#name);
  }

  #wrrFile() {
    const type = "application/octet-stream";
    return new File([this.#reading.bytes], `${this.#name}.wrr`, { type });
  }

  #htmlFile() {
    const page = standalone(byId("sheet").firstChild, this.#name, byId("sheet-style").sheet);
    return new File([page], `${this.#name}.html`, { type: "text/html" });
  }
}

function fileName({ start, number = 0 }) {
  const stem = start?.replace("T", "_").replaceAll(":", "") ?? String(number).padStart(5, "0");
  return `${stem}.wrr`;
}

// What belongs to this phone: the wearer's name, and saving and restoring the whole diary.

import { backupOf, readBackup } from "./backup.js";
import { byId, onFileChosen, reporting, say } from "./dom.js";
import { askToKeep } from "./library.js";
import { save } from "./saving.js";
import { setWearerName, wearerName } from "./wearer.js";
import { counted, localTime } from "./words.js";

export class DiaryView {
  #diary;

  constructor(diary) {
    this.#diary = diary;
    byId("name").oninput = reporting(({ target }) => setWearerName(target.value));
    byId("save-all").onclick = reporting(() => this.#saveAll());
    onFileChosen("restore", "backup", (file) => this.#restore(file));
  }

  async show() {
    byId("name").value = wearerName();
    // Some browsers ask the wearer, so not before there is something to keep.
    const isSafe = this.#diary.all().length > 0 && (await askToKeep());
    byId("storage").textContent = isSafe
      ? "This browser keeps the diary until you clear its data."
      : "This browser may clear the diary to make room. Adding the page to the home screen helps.";
  }

  async #saveAll() {
    const readings = this.#diary.all();
    const name = `wristrate-diary-${localTime(new Date()).slice(0, 10)}.json`;
    save(new File([await backupOf(wearerName(), readings)], name, { type: "application/json" }));
    say(`Saved ${counted(readings.length, "reading")} as ${name}.`);
  }

  /** Only adds. Nothing that is here is replaced. */
  async #restore(file) {
    const { name, readings, damaged } = await readBackup(file);
    const isAnothers = name && wearerName() && name !== wearerName();
    if (isAnothers && !confirm(`That diary has the name ${name}. Add it to this one?`)) return;
    let added = 0;
    for (const reading of readings) added += await this.#diary.add(reading);
    if (!wearerName()) setWearerName(name);
    const report = [
      `Restored ${counted(added, "reading")}.`,
      added < readings.length && `Already here: ${readings.length - added}.`,
      damaged && `Damaged, and left out: ${damaged}.`,
    ];
    say(report.filter(Boolean).join(" "), damaged ? "problem" : "news");
    await this.show();
  }
}

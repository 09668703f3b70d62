// One list of the readings on the watch and in this browser, to copy, open or remove.

import { hashText } from "./bytes.js";
import { LinkLost } from "./connection.js";
import { CopyingView } from "./copying_view.js";
import { newestFirst } from "./diary.js";
import { byId, onFileChosen, reporting, say } from "./dom.js";
import { keptReading } from "./library.js";
import { ReadingList } from "./reading_list.js";
import { mayBeTwins } from "./twins.js";
import { declinedCopies } from "./wearer.js";
import { counted } from "./words.js";

// A day of signal.
const LARGEST_FILE_MB = 50;

export class ReadingsView {
  #diary;
  #open;
  #list;
  #copying;
  #visit = null;
  // Both by each reading's key.
  #onWatch = new Map();
  #chosen = new Set();
  #listed = false;
  #busy = false;

  /** `open` is handed a reading to show. */
  constructor(diary, open) {
    this.#diary = diary;
    this.#open = open;
    this.#copying = new CopyingView(diary);
    this.#list = new ReadingList(byId("list"), {
      open: reporting((key) => open(diary.get(key))),
      choose: (key, chosen) => {
        if (chosen) this.#chosen.add(key);
        else this.#chosen.delete(key);
        this.#drawActions();
      },
    });
    byId("copy-new").onclick = reporting(() => this.#copy(this.#onWatch.keys()));
    byId("copy-chosen").onclick = reporting(() => this.#copy(this.#chosen));
    byId("remove").onclick = reporting(() => this.#remove());
    onFileChosen("open", "file", (file) => this.#openFile(file));
    diary.addEventListener("change", () => this.#draw());
    this.#draw();
  }

  async enter(visit) {
    this.#visit = visit;
    this.#draw();
    // An empty file is all that a power cut may leave of a reading.
    const entries = (await visit.list()).filter((entry) => entry.size);
    this.#onWatch = new Map(entries.map((entry) => [entry.key, entry]));
    this.#listed = true;
    this.#draw();
  }

  leave() {
    this.#visit = null;
    this.#listed = false;
    this.#onWatch.clear();
    this.#chosen.clear();
    this.#draw();
  }

  copyNew() {
    const declined = declinedCopies();
    return this.#copy([...this.#onWatch.keys()].filter((key) => !declined.has(key)));
  }

  async #copy(keys) {
    const entries = this.#uncopied(keys).map((key) => this.#onWatch.get(key));
    if (!entries.length || this.#busy) return;
    this.#chosen.clear();
    await this.#whileBusy(() => this.#copying.copy(this.#visit, entries));
  }

  async #remove() {
    const visit = this.#visit;
    const entries = this.#removable().map((key) => this.#onWatch.get(key));
    const what = counted(entries.length, "reading");
    const risk = "What you have not saved as a file will then be only in this browser.";
    if (!confirm(`Remove ${what} from the watch? ${risk}`)) return;
    let removed = 0;
    try {
      await this.#whileBusy(async () => {
        for (const entry of entries) {
          await this.#removeOne(visit, entry);
          removed += 1;
        }
      });
      say(`Removed ${what} from the watch.`);
    } catch (error) {
      const remedy = error instanceof LinkLost ? " Do the long press again for the rest." : "";
      say(`${error.message} Removed ${removed} of ${what}.${remedy}`, "problem");
    }
  }

  async #removeOne(visit, entry) {
    // Read back, so that what the watch checks is what is really kept.
    const copy = await keptReading(entry.key);
    if (!copy) throw new Error("That reading is no longer in this browser. Copy it again.");
    await visit.remove(entry, copy.bytes);
    this.#onWatch.delete(entry.key);
    this.#chosen.delete(entry.key);
  }

  async #openFile(file) {
    if (file.size > LARGEST_FILE_MB * 1e6) {
      throw new Error(`${file.name} is over ${LARGEST_FILE_MB} MB. Use wristrate analyze for it.`);
    }
    const bytes = new Uint8Array(await file.arrayBuffer());
    // Where the page has no HTTPS there is no hash either.
    const key = `file ${isSecureContext ? await hashText(bytes) : `${file.name} ${file.size}`}`;
    this.#open({ key, source: "file", ...this.#diary.get(key), name: file.name, bytes });
  }

  #uncopied(keys) {
    return [...keys].filter((key) => this.#onWatch.has(key) && !this.#diary.has(key));
  }

  /** Of the chosen readings, or else of them all, those that have a copy here. */
  #removable() {
    const keys = this.#chosen.size ? this.#chosen : this.#onWatch.keys();
    return [...keys].filter((key) => this.#diary.has(key));
  }

  async #whileBusy(action) {
    this.#busy = true;
    this.#draw();
    try {
      return await action();
    } finally {
      this.#busy = false;
      this.#draw();
    }
  }

  #draw() {
    const kept = this.#diary.all();
    const uncopied = this.#uncopied(this.#onWatch.keys()).map((key) => this.#onWatch.get(key));
    // What was seen live stands for the watch's copy until that comes.
    const awaited = kept
      .filter((reading) => reading.source === "live")
      .map((live) =>
        uncopied.find((each) => (live.seconds || each.start) && mayBeTwins(live, each)),
      );
    const all = [...kept, ...uncopied.filter((entry) => !awaited.includes(entry))];
    this.#list.draw(
      all.sort(newestFirst).map((reading) => ({
        reading,
        kept: this.#diary.has(reading.key),
        onWatch: this.#onWatch.has(reading.key),
        chosen: this.#chosen.has(reading.key),
      })),
    );
    const listing = Boolean(this.#visit) && !this.#listed;
    byId("listing").hidden = !listing;
    byId("no-readings").hidden = all.length > 0 || listing;
    byId("readings-view").classList.toggle("open", Boolean(this.#visit));
    this.#drawActions();
  }

  #drawActions() {
    const fresh = this.#uncopied(this.#onWatch.keys()).length;
    const chosen = this.#uncopied(this.#chosen).length;
    const removable = this.#removable().length;
    byId("actions").hidden = !this.#onWatch.size || this.#busy;
    byId("copy-new").textContent = fresh ? `Copy ${fresh} new` : "All are copied";
    byId("copy-new").hidden = chosen > 0;
    byId("copy-new").disabled = !fresh;
    byId("copy-chosen").textContent = `Copy ${chosen} chosen`;
    byId("copy-chosen").hidden = !chosen;
    byId("remove").textContent = `Remove ${removable} from watch`;
    byId("remove").hidden = !removable;
  }
}

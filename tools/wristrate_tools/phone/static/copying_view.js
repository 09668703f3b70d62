// Copies readings into the diary one after another, and shows how long is left.

import { LinkLost } from "./connection.js";
import { Copier } from "./copier.js";
import { byId, say } from "./dom.js";
import { StorageFailed } from "./library.js";
import { counted, timeLeftText, titleOf } from "./words.js";

// The pace is taken to be this at first, with the weight of so long a copy.
const USUAL_BYTES_A_MS = 1.3;
const USUAL_WEIGHT_MS = 2000;

export class CopyingView {
  #diary;
  #copier = new Copier();
  #stopped = false;

  constructor(diary) {
    this.#diary = diary;
  }

  async copy(visit, entries) {
    this.#stopped = false;
    byId("stop").onclick = () => {
      this.#stopped = true;
      visit.interrupt();
    };
    byId("copying").hidden = false;
    try {
      const { copied, failures } = await this.#copyEach(visit, entries);
      say(reportOf(copied, failures), failures.length ? "problem" : "news");
    } catch (error) {
      if (!(error instanceof LinkLost)) throw error;
      say("The link was lost. The copy goes on once the watch shows Phon again.", "problem");
    } finally {
      byId("copying").hidden = true;
    }
  }

  async #copyEach(visit, entries) {
    const progress = new Progress(entries.reduce((total, entry) => total + entry.size, 0));
    const failures = [];
    let copied = 0;
    for (const [place, entry] of entries.entries()) {
      byId("copying-what").textContent = `Copying ${place + 1} of ${entries.length}`;
      const show = (size) => progress.show(size);
      try {
        const bytes = await this.#copier.copy(visit, entry, show, () => this.#stopped);
        if (!bytes) break;
        await this.#diary.add({ ...entry, bytes });
        copied += 1;
      } catch (error) {
        // After these, no other reading would do better.
        if (error instanceof LinkLost || error instanceof StorageFailed) throw error;
        failures.push({ entry, error });
      }
      progress.pass(entry.size);
    }
    return { copied, failures };
  }
}

class Progress {
  #began = Date.now();
  #total;
  #passed = 0;
  #size = null;
  // Not counting what had come before a dropped link, nor what never came.
  #received = 0;

  constructor(total) {
    this.#total = byId("progress").max = total;
    this.#draw(0);
  }

  /** So many bytes of the present reading are here. */
  show(size) {
    this.#received += Math.max(size - (this.#size ?? size), 0);
    this.#size = size;
    this.#draw(this.#passed + size);
  }

  pass(size) {
    this.#passed += size;
    this.#size = 0;
  }

  #draw(done) {
    const bytes = this.#received + USUAL_BYTES_A_MS * USUAL_WEIGHT_MS;
    const bytesAMs = bytes / (Date.now() - this.#began + USUAL_WEIGHT_MS);
    byId("progress").value = done;
    byId("copying-left").textContent = timeLeftText((this.#total - done) / bytesAMs / 1000);
  }
}

function reportOf(copied, [first, ...others]) {
  const report = `Copied ${counted(copied, "reading")}.`;
  if (!first) return report;
  const more = others.length ? ` ${others.length} more could not be copied either.` : "";
  return `${report} Still on the watch alone: ${titleOf(first.entry)}. ${first.error.message}${more}`;
}

// The watch's clock and settings. The watch names them and their limits, and judges each change.

import { byId, html, reporting, say } from "./dom.js";

// Those for the wearer. The rest go by their names in docs/settings.md.
const LABELS = {
  guided: "End each reading with a result",
  record: "Keep each reading on the watch",
  radio: "Send the live ECG",
  clock: "Show the time at a press",
  computer: "Count unusual beats",
  continuous: "Stay on until five quick presses",
};
const WARNINGS = {
  radio: "Anyone near can then see your ECG during a reading.",
  continuous: "Readings will then have no end and no result on the watch.",
  bench_lcd: "The wrong choice makes the display unreadable. The long press then takes 4 s.",
};
// With more, the watch would take a cell with plenty of charge for a flat one, and turn off.
const HIGHEST_BATTERY_LOW_MV = 3700;

export class SettingsView {
  #visit;
  // Both by name.
  #settings = {};
  #rows = {};

  async enter(visit) {
    this.#visit = visit;
    byId("clock").textContent = await setClock(visit);
    await this.#load();
    // Without `phone`, turning the live ECG off would shut the phone out. So it has no row.
    const names = Object.keys(this.#settings).filter((name) => name !== "phone");
    this.#rows = Object.fromEntries(names.map((name) => [name, this.#row(name)]));
    const usual = Object.keys(LABELS).filter((name) => names.includes(name));
    const others = names.filter((name) => !usual.includes(name));
    byId("usual-settings").replaceChildren(...usual.map((name) => this.#rows[name].label));
    byId("other-settings").replaceChildren(...others.map((name) => this.#rows[name].label));
    this.#fillRows();
    this.#show(true);
  }

  leave() {
    this.#show(false);
  }

  #show(open) {
    byId("settings").hidden = !open;
    byId("settings-view").classList.toggle("open", open);
  }

  async #load() {
    const settings = await this.#visit.settings();
    this.#settings = Object.fromEntries(settings.map((setting) => [setting.name, setting]));
  }

  #row(name) {
    const { value, lowest, highest } = this.#settings[name];
    const isSwitch = typeof value === "boolean";
    const input = isSwitch
      ? html("input", { type: "checkbox", role: "switch" })
      : html("input", { type: "number", min: lowest, max: highest, required: "" });
    const field = isSwitch ? "checked" : "valueAsNumber";
    const hint = html("small", {});
    const row = { input, field, hint, changing: 0 };
    input.onchange = reporting(async () => {
      row.changing += 1;
      try {
        await this.#change(name, input[field]);
      } finally {
        row.changing -= 1;
        this.#fillRows();
      }
    });
    row.label = html("label", {}, html("span", {}, LABELS[name] ?? name, hint), input);
    return row;
  }

  // In place, so that the focus stays where it is.
  #fillRows() {
    for (const [name, { input, field, hint, changing }] of Object.entries(this.#rows)) {
      if (!changing) input[field] = this.#settings[name].value;
      const fixed = this.#whyFixed(name);
      input.disabled = Boolean(fixed);
      hint.textContent = fixed || this.#hint(name);
    }
  }

  #isOn(name) {
    return Boolean(this.#settings[name]?.value);
  }

  #whyFixed(name) {
    if (name === "computer" && this.#isOn("guided")) return "A result needs this.";
    if (name !== "radio" || this.#settings.phone) return "";
    return "This watch needs newer firmware to turn this off and still let a phone in.";
  }

  #hint(name) {
    if (name === "guided" && this.#isOn("continuous")) return "Not while the watch stays on.";
    return name === "radio" ? "To anyone near. The long press works either way." : "";
  }

  async #change(name, value) {
    this.#check(name, value);
    const warns = name === "bench_lcd" || (value && name in WARNINGS);
    if (warns && !confirm(`${WARNINGS[name]} Change it?`)) return;
    // First, so that a link lost between the two leaves a way in.
    if (name === "radio" && !value) await this.#visit.change(this.#settings.phone, true);
    await this.#visit.change(this.#settings[name], value);
    // One setting can imply another.
    await this.#load();
    say("Changed, from the next reading.");
  }

  #check(name, value) {
    const { lowest, highest } = this.#settings[name];
    // Anything else would become another number in the request's 32 bits.
    if (Number(value) !== (value | 0)) {
      throw new Error(`${name} must be a whole number from ${lowest} to ${highest}.`);
    }
    const lowMv = name === "battery_low_mv" ? value : this.#settings.battery_low_mv?.value;
    const matters = name === "battery_low_mv" || (name === "continuous" && value);
    if (matters && lowMv > HIGHEST_BATTERY_LOW_MV) {
      const limit = `battery_low_mv must be ${HIGHEST_BATTERY_LOW_MV} or less`;
      throw new Error(`${limit}, or the watch could turn off before a phone gets in.`);
    }
  }
}

async function setClock(visit) {
  try {
    if (await visit.setClock()) return "The watch's clock has been set from this phone.";
    return "This watch has no working clock, so its readings have no date.";
  } catch (error) {
    // Such as for a phone that thinks it is 1970. The readings can still be copied.
    if (!error.reason) throw error;
    return `The watch's clock was not set. ${error.message}`;
  }
}

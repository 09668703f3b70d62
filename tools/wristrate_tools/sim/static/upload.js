// The user's own file. It is sent again whenever one of its options changes.

import { refresh } from "./controls.js";
import { call } from "./server.js";

const fields = document.getElementById("controls").elements;
const note = document.getElementById("file-note");

function tell(text, isError = false) {
  note.textContent = text;
  note.classList.toggle("error", isError);
}

function base64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = () => reject(new Error(`${file.name}: it cannot be read; choose it again`));
    reader.readAsDataURL(file);
  });
}

// Keeps `session.file` as the file that the server holds, or null after a failure.
export function offerUpload(session) {
  const describe = ({ name, notes }) => tell([`Playing ${name}`, ...notes].join("; "));

  async function send() {
    const files = [...fields.files.files];
    if (!files.length) return;
    tell("Reading…");
    session.file = null;
    try {
      const bytes = files.reduce((sum, file) => sum + file.size, 0);
      if (bytes > session.most_bytes) throw new Error(session.too_large);
      const contents = await Promise.all(files.map(async (file) => [file.name, await base64(file)]));
      session.file = await call("load", {
        watch: session.watch,
        files: Object.fromEntries(contents),
        fs: fields.fs.value ? fields.fs.valueAsNumber : null,
        signal: fields.signal.value.trim() || null,
        units: fields.units.value || null,
      });
      describe(session.file);
    } catch (error) {
      tell(error.message, true);
    }
  }

  // One at a time, so that the last choice is the one that stays.
  let sending = Promise.resolve();
  document.getElementById("upload").addEventListener("change", () => {
    sending = sending.then(send);
  });
  if (session.file) {
    fields.source.value = "file";
    describe(session.file);
    refresh();
  }
}

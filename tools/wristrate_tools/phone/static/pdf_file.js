// Writes pages as the objects of a PDF 1.7 file.

import { joined } from "./bytes.js";

const CATALOG = 1;
const PAGE_LIST = 2;

export const hexOf = (bytes) => Array.from(bytes, (byte) => digits(byte, 16, 2)).join("");

/** As a PDF's string, in UTF-16. */
export function unicodeOf(text) {
  return `<feff${text.replace(/./gs, (unit) => digits(unit.charCodeAt(0), 16, 4))}>`;
}

export async function pdfFile(title, pages) {
  // The body of each object, in pieces. They are numbered from 1.
  const objects = [[], []];
  const add = (...pieces) => `${objects.push(pieces)} 0 R`;
  const addStream = async (entries, bytes) => {
    const packed = await deflated(bytes);
    const head = `<< ${entries} /Filter /FlateDecode /Length ${packed.length} >>`;
    return add(`${head}\nstream\n`, packed, "\nendstream");
  };
  const addFont = (name) =>
    add(`<< /Type /Font /Subtype /Type1 /BaseFont /${name} /Encoding /WinAnsiEncoding >>`);
  // Black, through a mask of the ink, so that one line of text never blanks the next.
  const addPicture = async ({ ink, width, height }) => {
    const grey = `/Subtype /Image /Width ${width} /Height ${height} /ColorSpace /DeviceGray`;
    const mask = await addStream(`${grey} /BitsPerComponent 8`, ink);
    return addStream(`${grey} /BitsPerComponent 8 /SMask ${mask}`, new Uint8Array(ink.length));
  };

  const fonts = `/Font << /Plain ${addFont("Helvetica")} /Bold ${addFont("Helvetica-Bold")} >>`;
  const kids = [];
  for (const { box, operators, pictures } of pages) {
    const images = await Promise.all(pictures.map(addPicture));
    const named = images.map((image, place) => `/P${place} ${image}`).join(" ");
    const contents = await addStream("", bytesOf(operators.join("\n")));
    const size = `/MediaBox [${box.map((points) => points.toFixed(2)).join(" ")}]`;
    const resources = `/Resources << ${fonts} /XObject << ${named} >> >>`;
    kids.push(
      add(`<< /Type /Page /Parent ${PAGE_LIST} 0 R ${size} ${resources} /Contents ${contents} >>`),
    );
  }
  // A viewer would otherwise offer to shrink it to the printer's margins.
  const trueScale = "/ViewerPreferences << /PrintScaling /None >>";
  objects[CATALOG - 1] = [`<< /Type /Catalog /Pages ${PAGE_LIST} 0 R /Lang (en) ${trueScale} >>`];
  objects[PAGE_LIST - 1] = [`<< /Type /Pages /Kids [${kids.join(" ")}] /Count ${kids.length} >>`];
  const info = add(`<< /Title ${unicodeOf(title)} >>`);
  return new File([assembled(objects, info)], `${title}.pdf`, { type: "application/pdf" });
}

function assembled(objects, info) {
  // The letters beyond ASCII tell other programs that the file is binary.
  const parts = [bytesOf("%PDF-1.7\n%âãÏÓ\n")];
  let offset = parts[0].length;
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [place, pieces] of objects.entries()) {
    table += `${digits(offset, 10, 10)} 00000 n \n`;
    parts.push(joined([`${place + 1} 0 obj\n`, ...pieces, "\nendobj\n"].map(bytesOf)));
    offset += parts.at(-1).length;
  }
  const trailer = `trailer\n<< /Size ${objects.length + 1} /Root ${CATALOG} 0 R /Info ${info} >>`;
  return joined([...parts, bytesOf(`${table}${trailer}\nstartxref\n${offset}\n%%EOF\n`)]);
}

async function deflated(bytes) {
  const stream = new Blob([bytes]).stream().pipeThrough(new CompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

const bytesOf = (piece) => (typeof piece === "string" ? new TextEncoder().encode(piece) : piece);
const digits = (number, base, count) => number.toString(base).padStart(count, "0");

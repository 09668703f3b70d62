// Builds elements. Text is always added as text, so nothing from a file or a watch becomes markup.

export const byId = (id) => document.getElementById(id);

export function html(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.filter(Boolean));
  return element;
}

/** Shows one line above every view, until the next. With no text, it clears the line. */
export function say(text = "", kind = "news") {
  byId("notice").textContent = text;
  byId("notice").className = kind;
}

/** Wraps a handler, so that its failure is shown to the wearer. */
export function reporting(action) {
  return async (...parameters) => {
    try {
      await action(...parameters);
    } catch (error) {
      say(error.message, "problem");
    }
  };
}

/** Leaves the same text alone, which a screen reader would otherwise say again. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Lets a button stand for a hidden file input. Both are given by their ids. */
export function onFileChosen(button, input, take) {
  byId(button).onclick = () => byId(input).click();
  byId(input).onchange = reporting(async ({ target }) => {
    const [file] = target.files;
    // So that choosing the same file again is a change.
    target.value = "";
    if (file) await take(file);
  });
}

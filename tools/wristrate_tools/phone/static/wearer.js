// What the page knows of its wearer. It stays in this browser.

// A host may have other pages, with entries of their own.
const NAME = "wristrate name";
const DECLINED = "wristrate declined";

export const wearerName = () => stored(NAME) ?? "";
export const setWearerName = (name) => localStorage.setItem(NAME, name);

/** The readings that the wearer deleted here, which are not copied again unasked. */
export const declinedCopies = () => new Set(JSON.parse(stored(DECLINED) ?? "[]"));

export function declineCopy(key) {
  localStorage.setItem(DECLINED, JSON.stringify([...declinedCopies().add(key)]));
}

function stored(name) {
  try {
    return localStorage.getItem(name);
  } catch {
    // A browser that blocks all storage can still show a reading.
    return null;
  }
}

// Joins the views to the diary and to the watch.

import { followBattery, stayAwake } from "./attending.js";
import { LinkLost, Trouble } from "./connection.js";
import { Diary } from "./diary.js";
import { DiaryView } from "./diary_view.js";
import { byId, reporting, say } from "./dom.js";
import { chooseAndFollow } from "./follower.js";
import { LiveView } from "./live_view.js";
import { ReadingsView } from "./readings_view.js";
import { SettingsView } from "./settings_view.js";
import { SheetView } from "./sheet_view.js";
import { TrendView } from "./trend_view.js";
import { Visit } from "./visit.js";

const diary = new Diary();
const sheet = new SheetView(diary);
const live = new LiveView(diary, (reading) => sheet.show(reading));
const readings = new ReadingsView(diary, (reading) => sheet.show(reading));
const trend = new TrendView(diary);
const settings = new SettingsView();
const diaryView = new DiaryView(diary);

function showView() {
  const tabs = [...document.querySelectorAll("nav a")];
  const onSheet = location.hash === "#sheet" && sheet.hasReading();
  const usual = navigator.bluetooth && location.hash !== "#sheet" ? tabs[0] : tabs[1];
  const current = tabs.find((tab) => tab.hash === location.hash) ?? usual;
  for (const tab of tabs) tab.ariaCurrent = tab === current ? "page" : null;
  const name = onSheet ? "sheet" : current.hash.slice(1);
  for (const view of document.querySelectorAll("main > section")) {
    view.hidden = view.id !== `${name}-view`;
  }
  byId("no-bluetooth").hidden = Boolean(navigator.bluetooth) || name !== "readings";
  if (name === "trend") trend.show();
  if (name === "settings") diaryView.show();
  scrollTo(0, 0);
  return byId(`${name}-view`);
}

async function attend(connection) {
  stayAwake(connection);
  const showBattery = followBattery(connection);
  await begin(connection, showBattery);
  await connection.ended;
  for (const view of [live, readings, settings]) view.leave();
}

/** Tries again after any trouble, for as long as the link lasts. */
async function begin(connection, showBattery) {
  for (let isRetry = false; ; isRetry = true) {
    try {
      const visit = await Visit.open(connection);
      if (!visit) await live.follow(connection);
      if (isRetry) say();
      await showBattery();
      if (visit) await beginVisit(visit);
      return;
    } catch (error) {
      if (!(error instanceof LinkLost)) say(error.message, "problem");
      if (!(error instanceof Trouble)) return;
    }
  }
}

async function beginVisit(visit) {
  say();
  if (!byId("live-view").hidden) location.hash = "readings";
  await readings.enter(visit);
  await settings.enter(visit);
  await readings.copyNew();
}

byId("connect").onclick = reporting(() => chooseAndFollow(attend));
byId("connect").hidden = !navigator.bluetooth;
byId("not-secure").hidden = isSecureContext;
document.body.classList.toggle("no-bluetooth", !navigator.bluetooth);
addEventListener("hashchange", () => showView().focus({ preventScroll: true }));
showView();
reporting(() => diary.load())();
// Where this fails, as in a private window, the page still works while there is a network.
navigator.serviceWorker?.register("service_worker.js").catch(() => {});

// Importing files into the running server.

import { explainFailure, send } from "./api.js";
import {
  card,
  form,
  h,
  labelled,
  own,
  problemBox,
  screen,
  select,
  setText,
  update,
} from "./dom.js";
import { count, flag, plural } from "./format.js";
import { beat, lacks, pulse } from "./pulse.js";
import { Table } from "./table.js";

/** @import { Column } from "./table.js" */

/** Those that wait to be imported, by name. @type {Map<string, File>} */
const chosen = new Map();
const choices = new EventTarget();

/** Files may be dropped on any screen. @param {Iterable<File>} files */
export function chooseFiles(files) {
  for (const file of files) chosen.set(file.name, file);
  choices.dispatchEvent(new Event("change"));
}

/** @param {File} file @returns {Promise<{name: string, base64: string}>} */
function encode(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () =>
      resolve({ name: file.name, base64: String(reader.result).split(",")[1] ?? "" });
    reader.onerror = () =>
      reject(
        new Error(
          `${file.name} cannot be read. If it has changed, or is a folder, choose the file again.`,
        ),
      );
    reader.readAsDataURL(file);
  });
}

/** @param {File[]} files @param {FormData} options @returns {Promise<{imported: string[], warnings: string[]}>} */
async function upload(files, options) {
  const size = files.reduce((sum, file) => sum + file.size, 0);
  const most = Math.floor(pulse.maxBody * 0.75);
  if (size > most)
    throw new Error(
      `the files have ${count(size)} bytes, and the server takes ${count(most)} (three quarters of --max-body)`,
    );
  const given = Object.fromEntries([...options].filter(([, value]) => value !== ""));
  const body = JSON.stringify({ ...given, files: await Promise.all(files.map(encode)) });
  return JSON.parse(await send("POST", "admin/import", body)).result;
}

/** @type {Column<File>[]} */
const FILE_COLUMNS = [
  ["File", (file) => own(file.name)],
  ["Size", (file) => plural(file.size, "byte"), "number tight"],
  [
    "Action",
    ({ name }) => {
      const onclick = () => chosen.delete(name) && chooseFiles([]);
      return h(
        "button",
        { type: "button", class: "quiet", "aria-label": `Remove ${name}`, onclick },
        "Remove",
      );
    },
    "action",
  ],
];

function optionFields() {
  /** @param {string} name @param {string} placeholder */
  const input = (name, placeholder) => h("input", { name, placeholder, autocomplete: "off" });
  return [
    labelled("Put under", input("under", "The top of the plant")),
    labelled("Time zone", input("timezone", "UTC")),
    labelled("Encoding", input("encoding", "As found")),
    labelled(
      "Decimal mark",
      select({ name: "decimal" }, [
        ["", "As found"],
        ["point", "Point"],
        ["comma", "Comma"],
      ]),
    ),
    labelled(
      "Dates",
      select({ name: "dateOrder" }, [
        ["", "As found"],
        ["dmy", "Day first"],
        ["mdy", "Month first"],
        ["ymd", "Year first"],
      ]),
    ),
  ];
}

/** @param {AbortSignal} signal */
export function importScreen(signal) {
  const refusal = lacks("admin", "Importing");
  const picker = h("input", { type: "file", multiple: true, hidden: true });
  picker.addEventListener("change", () => {
    chooseFiles(picker.files ?? []);
    picker.value = "";
  });
  const zone = h(
    "div",
    { class: "drop" },
    h("strong", {}, "Drop files here"),
    h(
      "span",
      { class: "muted" },
      "Tag lists, time series and cross-references in CSV; model JSON; CIM, CIR or B2MML in XML",
    ),
    h("button", { type: "button", onclick: () => picker.click() }, "Choose files…"),
    picker,
  );
  const table = new Table(FILE_COLUMNS, (file) => file.name);
  const button = h("button", { class: "primary" }, "Import");
  const problem = problemBox();
  const outcome = h("div", { class: "outcome", role: "status" });
  const options = form({}, submit, h("fieldset", {}, ...optionFields(), button));
  let busy = false;

  function list() {
    table.show([...chosen.values()]);
    table.element.hidden = chosen.size === 0;
    button.disabled = busy || chosen.size === 0 || refusal !== "";
  }

  async function submit() {
    const files = [...chosen.values()];
    busy = true;
    list();
    setText(problem, "");
    update(outcome, h("p", {}, "Importing…"));
    try {
      const { imported, warnings } = await upload(files, new FormData(options));
      for (const file of files) chosen.delete(file.name);
      update(
        outcome,
        ...imported.map((line) => h("p", {}, "Imported ", own(line))),
        ...warnings.map((line) => h("p", {}, flag("medium", "Warning"), " ", own(line))),
        h("p", {}, h("a", { href: "#/browse/plant" }, "See the plant")),
      );
    } catch (error) {
      update(outcome);
      setText(problem, explainFailure("Nothing was imported", error));
    }
    busy = false;
    list();
    await beat();
  }

  choices.addEventListener("change", list, { signal });
  list();
  const lead =
    "The files land as one change, or not at all. Importing a file again updates what it brought.";
  const note = h("p", { class: "note" }, refusal);
  return screen(
    "Import",
    lead,
    card("Files", zone, table.element, options, note, problem, outcome),
  );
}

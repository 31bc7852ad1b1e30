// Imports a spreadsheet. Only the very bytes and options that were previewed can be imported.

import { messageOf, request, studyPath, withQuery } from "../api.js";
import { button, fill, h, named, note } from "../ui/dom.js";
import { count, counted, number, shortened } from "../ui/format.js";
import { dialog, fieldRow, form, input, labelled, select } from "../ui/forms.js";
import { toast } from "../ui/notices.js";
import { table } from "../ui/table.js";

const SINGLE_OPTIONS = ["layout", "design_column", "value_column", "subject_column", "key_column",
  "header", "delimiter", "decimal", "encoding", "overlap"];
const LARGEST_FILE_MIB = 32;
const PREVIEWED_DESIGNS = 8;

/** @param {Status} status */
function optionFields({ kind }) {
  const detect = { "": "Detect" };
  return [
    fieldRow(
      kind === "trial" && input("Subject column", "subject_column", { placeholder: "subject" }),
      input("Design column", "design_column", { placeholder: "design" }, "Several: supp,dose"),
      input("Value column", "value_column", { placeholder: "value" }),
      select("Layout", "layout", { "": "Long: a row a value", wide: "Wide: a column a design" })),
    h("details", {}, h("summary", {}, "Filters and file format"),
      labelled("Keep only rows where", h("textarea", { name: "where", rows: 2 }),
        "One condition a line: COLUMN=TEXT or COLUMN!=TEXT."),
      fieldRow(
        input("Key column", "key_column"),
        select("Header row", "header", { ...detect, yes: "Yes", no: "No" }),
        select("Delimiter", "delimiter",
          { ...detect, comma: "Comma", semicolon: "Semicolon", tab: "Tab" }),
        select("Decimal mark", "decimal", { ...detect, point: "Point", comma: "Comma" }),
        input("Encoding", "encoding", { placeholder: "Detect" }),
        select("Rows of an earlier file", "overlap",
          { "": "Refuse the file", skip: "Skip them", keep: "Add them again" }))),
  ];
}

/** @param {string} study @param {import("../ui/forms.js").Values} values */
function importPath(study, values) {
  return withQuery(studyPath(study, "observations"), {
    ...Object.fromEntries(SINGLE_OPTIONS.map((name) => [name, values(name)])),
    where: values("where").split("\n").map((condition) => condition.trim()),
  });
}

/**
 * The daemon names an option by its query parameter, which the reader knows by its label.
 * @param {HTMLFormElement} element
 * @param {unknown} error
 */
function withLabels(element, error) {
  return new Error(messageOf(error).replace(/the option (\w+)/g, (words, name) => {
    const control = element.querySelector(`[name=${name}]`);
    control?.closest("details")?.setAttribute("open", "");
    return control ? `“${control.closest("label")?.firstChild?.textContent}”` : words;
  }));
}

/** @param {string} path @param {ArrayBuffer} body @returns {Promise<ImportReply>} */
async function upload(path, body) {
  const headers = { "Content-Type": "text/csv" };
  return (await request(path, { method: "POST", headers, body })).json();
}

/**
 * The start of the file, to choose columns by.
 * @param {ArrayBuffer} bytes
 */
function firstLines(bytes) {
  const start = new Uint8Array(bytes.slice(0, 65536));
  const encoding = start[0] === 0xff ? "utf-16le" : start[0] === 0xfe ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(start).split(/[\r\n]+/, 3)
    .map((line) => shortened(line, 400)).join("\n");
}

/** @param {ImportReply} reply */
function previewOf({ accepted, duplicates, missing, filtered, designs }) {
  /** @type {import("../ui/table.js").Column<ImportReply["designs"][number]>[]} */
  const columns = [
    { title: "Design", cell: ({ name }) => named(name) },
    { title: "Values in the file", style: "number", cell: ({ n }) => count(n) },
    { title: "Mean", style: "number", cell: ({ mean }) => number(mean) },
  ];
  const view = table({ label: "Preview", columns, key: ({ name }) => name, empty: "" });
  view.show(designs.slice(0, PREVIEWED_DESIGNS));
  return [
    h("p", {}, h("strong", {}, counted(accepted, "new value")),
      `; ${count(duplicates)} already stored, ${count(missing)} missing, ` +
      `${count(filtered)} filtered out. Nothing is saved yet.`),
    view.element,
    designs.length > PREVIEWED_DESIGNS && note(`The first ${PREVIEWED_DESIGNS} designs are shown.`),
  ];
}

/** @param {Status} status @param {() => void} close */
function importForm(status, close) {
  const chooser = h("input", { type: "file", name: "file", required: true });
  const sample = h("pre", { class: "command sample" });
  const preview = h("div", { class: "preview", role: "status" });
  /** @type {{path: string, bytes: ArrayBuffer} | null} */
  let previewed = null;
  let edits = 0;

  /** @param {string} path */
  async function showPreview(path) {
    const file = /** @type {FileList} */ (chooser.files)[0];
    const editsBefore = edits;
    if (file.size > LARGEST_FILE_MIB * 2 ** 20) {
      throw new Error(`The file is over ${LARGEST_FILE_MIB} MiB. Import it in parts.`);
    }
    const bytes = await file.arrayBuffer();
    fill(sample, firstLines(bytes));
    const reply = await upload(withQuery(path, { dry_run: "true" }), bytes).catch((error) => {
      throw withLabels(element, error);
    });
    if (edits !== editsBefore) return;
    fill(preview, ...previewOf(reply));
    if (!reply.accepted) return;
    previewed = { path, bytes };
    fill(submitButton, `Import ${counted(reply.accepted, "value")}`);
  }

  const element = form({
    content: [labelled("CSV file", chooser), sample, ...optionFields(status), preview],
    action: "Preview",
    async submit(values) {
      if (!previewed) return showPreview(importPath(status.name, values));
      const { accepted } = await upload(previewed.path, previewed.bytes);
      toast(`Imported ${counted(accepted, "value")}.`);
      return close();
    },
  }, button("Cancel", close));
  const submitButton = /** @type {Element} */ (element.querySelector("[type=submit]"));
  element.addEventListener("input", () => {
    edits++;
    previewed = null;
    fill(preview);
    fill(submitButton, "Preview");
  });
  chooser.addEventListener("change", () => chooser.value && element.requestSubmit());
  return element;
}

/** @param {Status} status */
export function importFile(status) {
  dialog("Import results", (close) => [importForm(status, close)]).classList.add("wide");
}

// Imports a spreadsheet. Only the very bytes and options that were previewed can be imported.

import { messageOf, request, withQuery } from "../api.js";
import { button, fill, h, named, note } from "../ui/dom.js";
import { count, counted, number, shortened } from "../ui/format.js";
import { dialog, form, labelled, warning } from "../ui/forms.js";
import { toast } from "../ui/notices.js";
import { table } from "../ui/table.js";
import { importPath, optionFields, withLabels } from "./import-options.js";

/**
 * @typedef {object} Reading what the daemon took as what, in phrases
 * @property {string} file
 * @property {string} header
 * @property {string} designs
 * @property {string} values
 * @property {string[]} left_out
 * @property {string[]} warnings
 */
/** @typedef {{n: number, mean: number | null}} Figures */
/** @typedef {Figures & {name: string, outputs?: Record<string, Figures>}} PreviewedDesign */
/** @typedef {{designs: PreviewedDesign[], reading: Reading}} Contents */
/** @typedef {Omit<ImportReply, "designs"> & Contents} Reply */

const LARGEST_FILE_MIB = 32;
const PREVIEWED_DESIGNS = 8;
const WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

/** @param {ArrayBuffer} bytes @returns {boolean} whether they start as a zip archive does */
function isWorkbook(bytes) {
  return new TextDecoder().decode(bytes.slice(0, 4)) === "PK\x03\x04";
}

/** @param {string} path @param {ArrayBuffer} body @returns {Promise<Reply>} */
async function upload(path, body) {
  const headers = { "Content-Type": isWorkbook(body) ? WORKBOOK : "text/csv" };
  return (await request(path, { method: "POST", headers, body })).json();
}

/**
 * The start of the file, to choose columns by.
 * @param {ArrayBuffer} bytes
 */
function firstLines(bytes) {
  if (isWorkbook(bytes)) return "";
  const start = new Uint8Array(bytes.slice(0, 65536));
  const encoding = start[0] === 0xff ? "utf-16le" : start[0] === 0xfe ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(start).split(/[\r\n]+/, 3)
    .map((line) => shortened(line, 400)).join("\n");
}

/** @param {Reading} reading */
function accountOf({ file, header, designs, values, left_out: leftOut }) {
  const lines = { File: file, Header: header, Designs: designs, Values: values,
    "Left out": leftOut.join("; ") || "nothing" };
  return h("div", { class: "reading" }, ...Object.entries(lines)
    .map(([title, text]) => h("div", {}, h("strong", {}, `${title}: `), text)));
}

/** @param {PreviewedDesign[]} designs */
function designsOf(designs) {
  /** @typedef {import("../ui/table.js").Column<PreviewedDesign>} Column */
  /** @type {Column[]} */
  const means = Object.keys(designs[0].outputs ?? {}).map((output) => ({
    title: `Mean ${output}`, style: "number",
    cell: ({ outputs }) => number(outputs?.[output].mean ?? null),
  }));
  /** @type {Column} */
  const onlyMean = { title: "Mean", style: "number", cell: ({ mean }) => number(mean) };
  /** @type {Column[]} */
  const columns = [
    { title: "Design", cell: ({ name }) => named(name) },
    { title: "Values in the file", style: "number", cell: ({ n }) => count(n) },
    ...(means.length ? means : [onlyMean]),
  ];
  const view = table({ label: "Preview", columns, key: ({ name }) => name, empty: "" });
  view.show(designs.slice(0, PREVIEWED_DESIGNS));
  return view.element;
}

/** @param {Reply} reply @param {HTMLFormElement} element */
function previewOf({ accepted, duplicates, missing, filtered, designs, reading }, element) {
  return [
    accountOf(reading),
    ...reading.warnings.map((text) => warning(`Check: ${withLabels(element, text, false)}.`)),
    h("p", {}, h("strong", {}, counted(accepted, "new value")),
      `; ${count(duplicates)} already stored, ${count(missing)} missing, ` +
      `${count(filtered)} filtered out. Nothing is saved yet.`),
    designs.length > 0 && designsOf(designs),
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
      // The fields that it opens would push the refusal out of sight.
      setTimeout(() => element.querySelector(".problem")?.scrollIntoView({ block: "nearest" }));
      throw new Error(withLabels(element, messageOf(error), true));
    });
    if (edits !== editsBefore) return;
    fill(preview, ...previewOf(reply, element));
    if (!reply.accepted) return;
    previewed = { path, bytes };
    fill(submitButton, `Import ${counted(reply.accepted, "value")}`);
  }

  const element = form({
    content: [labelled("CSV file or workbook (.xlsx)", chooser), sample, ...optionFields(status),
      preview],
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

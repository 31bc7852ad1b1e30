// The fields that say how to read a spreadsheet. Each is named as its query parameter.

import { studyPath, withQuery } from "../api.js";
import { h } from "../ui/dom.js";
import { fieldRow, input, labelled, select } from "../ui/forms.js";

const SINGLE_OPTIONS = ["layout", "design_column", "subject_column", "key_column", "repeated_keys",
  "replication_column", "first_replication", "n_column", "sd_column", "variance_column",
  "ignore_column", "header", "row_numbers", "summary_rows", "design_names", "fill", "sheet",
  "delimiter", "decimal", "encoding", "overlap", "external"];

/** A form cannot tell empty text from no text, so this word stands for it. */
const NONE = "none";

const DETECT = { "": "Detect" };
const YES_OR_NO = { ...DETECT, yes: "Yes", no: "No" };

/** @param {Status} status @returns {string[]} none if the study has just the usual one */
function severalOutputs({ outputs }) {
  return outputs.length > 1 ? outputs.map(({ name }) => name) : [];
}

/** @param {Status} status */
function columnFields(status) {
  const outputs = severalOutputs(status);
  return fieldRow(
    status.kind === "trial" &&
      input("Subject column", "subject_column", { placeholder: "subject" }),
    input("Design column", "design_column", { placeholder: "design" }, "Several: supp,dose"),
    outputs.length
      ? labelled("Output columns", h("textarea", { name: "value_column", rows: 2 }),
        `Where the header is not the output's name: ${outputs[0]}=COLUMN, one a line`)
      : input("Value column", "value_column", { placeholder: "value" }),
    select("Layout", "layout",
      { "": "Long: a row a result", wide: "Wide: a column a design", rows: "A row a design" }));
}

function rowFields() {
  return h("details", {}, h("summary", {}, "Rows and columns"),
    fieldRow(
      select("Header row", "header", YES_OR_NO),
      select("Row numbers in front", "row_numbers", YES_OR_NO),
      select("Rows of means and sums", "summary_rows",
        { ...DETECT, skip: "Skip them", keep: "Keep them" }),
      input("Columns to leave out", "ignore_column", {}, "Names or numbers: notes,1"),
      input("Lines to leave out", "ignore_line", {}, "Such as 1-3,10"),
      input("Codes for missing", "missing", {}, `Such as -99,ND; or ${NONE}`),
      select("Blank designs", "fill", { ...DETECT, down: "As the cell above", no: "Leave blank" }),
      select("Designs 3.1 and 3.10", "design_names",
        { ...DETECT, text: "Are two", numbers: "Are one" })));
}

/** @param {Status} status */
function runFields({ kind }) {
  return h("details", {}, h("summary", {}, "Keys, replications and summaries"),
    fieldRow(
      kind !== "trial" && input("Subject column", "subject_column", {}, "Links a subject's rows"),
      input("Key column", "key_column", { placeholder: "key" }, `Names each run; or ${NONE}`),
      select("Rows with one key", "repeated_keys",
        { "": "Must agree", last: "Take the last", mean: "Take their mean" }),
      kind !== "trial" && input("Replication column", "replication_column"),
      kind !== "trial" && input("First replication", "first_replication", { placeholder: "1" }),
      input("Count column", "n_column", {}, "If each row is a mean"),
      input("SD column", "sd_column"),
      input("Variance column", "variance_column")));
}

/** @param {Status} status */
function formatFields({ kind }) {
  return h("details", {}, h("summary", {}, "Filters and file format"),
    labelled("Keep only rows where", h("textarea", { name: "where", rows: 2 }),
      "One condition a line: COLUMN=TEXT or COLUMN!=TEXT."),
    fieldRow(
      input("Sheet", "sheet", {}, "Of a workbook"),
      select("Delimiter", "delimiter", {
        ...DETECT, comma: "Comma", semicolon: "Semicolon", tab: "Tab", space: "Spaces",
        pipe: "Pipe",
      }),
      select("Decimal mark", "decimal", { ...DETECT, point: "Point", comma: "Comma" }),
      input("Encoding", "encoding", { placeholder: "Detect" }),
      select("Rows of an earlier file", "overlap",
        { "": "Ask", skip: "Skip them", keep: "Add them again" }),
      kind === "trial" && select("Values from outside the trial", "external",
        { "": "No", true: "Yes" })));
}

/** @param {Status} status */
export function optionFields(status) {
  return [columnFields(status), rowFields(), runFields(status), formatFields(status)];
}

/** @param {string} study @param {import("../ui/forms.js").Values} values */
export function importPath(study, values) {
  /** @param {string} name @param {string} separator */
  const listed = (name, separator) => values(name).split(separator).map((item) => item.trim());
  /** @type {Record<string, string[]>} */
  const options = {
    ...Object.fromEntries(SINGLE_OPTIONS.map((name) => [name, [values(name)]])),
    value_column: listed("value_column", "\n"),
    where: listed("where", "\n"),
    missing: listed("missing", ","),
    ignore_line: listed("ignore_line", ","),
  };
  const emptied = ["missing", "key_column"].filter((name) => options[name].includes(NONE));
  for (const name of emptied) options[name] = options[name].filter((item) => item !== NONE);
  const path = withQuery(studyPath(study, "observations"), options);
  if (!emptied.length) return path;
  return `${path}${path.includes("?") ? "&" : "?"}${emptied.map((name) => `${name}=`).join("&")}`;
}

/**
 * The daemon names an option by its query parameter, which the user knows by its label.
 * @param {HTMLFormElement} element
 * @param {string} message
 * @param {boolean} reveals whether to open the fields that it names
 */
export function withLabels(element, message, reveals) {
  const naming = /the option (\w+)(?: to (empty text|\w+))?/g;
  return message.replace(naming, (words, name, value) => {
    const control = element.querySelector(`[name=${name}]`);
    if (!control) return words;
    if (reveals) control.closest("details")?.setAttribute("open", "");
    const label = `“${control.closest("label")?.firstChild?.textContent}”`;
    const choice = value && control.querySelector(`option[value="${value}"]`)?.textContent;
    if (choice) return `${label} to “${choice}”`;
    return value ? `${label} to ${value === "empty text" ? NONE : value}` : label;
  });
}

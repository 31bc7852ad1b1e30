# Turns one --help into roff. With `command` set it is a subsection, and otherwise the page itself.

function escape(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    return "\\&" text
}

function enter(next_mode) {
    if (mode == "verbatim" && next_mode != "verbatim") print ".fi\n.RE"
    if (mode != "verbatim" && next_mode == "verbatim") print ".RS 2\n.nf"
    mode = next_mode
}

function heading(title) {
    if (command == "") print ".SH " toupper(title)
    else if (title == "Examples" || title == "Commands") print ".PP\n" title ":"
}

function item(text,    gap, term) {
    gap = index(text, "  ")
    term = gap ? substr(text, 1, gap - 1) : text
    text = gap ? substr(text, gap) : ""
    sub(/^ +/, "", text)
    # Every command has these two, which the page's own options show.
    if (command != "" && term ~ /--(help|version)$/) return
    print ".TP\n\\fB" escape(term) "\\fR"
    if (text != "") print escape(text)
}

{ text = $0; sub(/^ +/, "", text) }

NR == 1 {
    print (command == "" ? ".SH SYNOPSIS" : ".SS " command)
    sub(/^Usage: */, "", text)
    mode = "usage"
}
mode == "usage" && text == "" { heading("Description"); mode = "gap"; next }
mode == "usage" { print "\\fB" escape(text) "\\fR\n.br"; next }
text == "" { enter("gap"); next }
/^[A-Z][a-z]*:$/ { enter("gap"); section = substr(text, 1, length(text) - 1); heading(section); next }
/^  +-/ && !/^       / || (section == "Commands" && /^  [a-z]/) { enter("items"); item(text); next }
/^ / && mode == "items" { print escape(text); next }
/^ / { enter("verbatim"); print escape(text); next }
{
    if (mode != "paragraph") { enter("paragraph"); print ".PP" }
    print escape(text)
}
END { enter("gap") }

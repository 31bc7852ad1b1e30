#include "common/spreadsheet/sheet/spaces.h"

#include "common/spreadsheet/text/number.h"

#include <string.h>

enum { SAMPLE_LINES = 200, LONGEST_NUMBER = 63 };
static const char BLANKS[] = " \t";

static bool ends_line(char c)
{
    return !c || c == '\r' || c == '\n';
}

/* The length of the cell that starts here. One in quotes runs to its closing quote. */
static size_t cell_length(const char *text)
{
    size_t length = 0;
    while (text[length] == '"') { /* a doubled quote closes, and opens again */
        length += 1 + strcspn(text + length + 1, "\"\r\n");
        length += text[length] == '"';
    }
    return length + strcspn(text + length, " \t\r\n");
}

static bool is_number(const char *cell, size_t length)
{
    char copy[LONGEST_NUMBER + 1] = "";
    if (length > LONGEST_NUMBER || cell[0] == ',' || cell[length - 1] == ',')
        return false;
    memcpy(copy, cell, length);
    return number_is_numeral(copy);
}

/* Whether the line has several cells, a number among them, and no sign of another delimiter. A
 * comma within a number is a decimal mark. */
static bool is_spaced_row(const char *line)
{
    size_t cells = 0, numbers = 0;
    if (memchr(line, '\t', strcspn(line, "\r\n")))
        return false;
    for (line += strspn(line, BLANKS); !ends_line(*line); line += strspn(line, BLANKS)) {
        size_t length = cell_length(line);
        const char *unquoted = line;
        if (*line == '"')
            unquoted = (const char *)memrchr(line, '"', length) + 1;
        if (is_number(line, length))
            numbers++;
        else if (strcspn(unquoted, ",;| \r\n") < (size_t)(line + length - unquoted))
            return false;
        cells++;
        line += length;
    }
    return cells > 1 && numbers;
}

bool spaces_separate_cells(const char *text)
{
    size_t spaced = 0, others = 0;
    for (size_t line = 0; line < SAMPLE_LINES; line++) {
        text += strspn(text, " \r\n");
        size_t length = strcspn(text, "\r\n");
        if (!length)
            break;
        if (*text != '#') {
            bool fits = is_spaced_row(text);
            /* Under the header "design,value", the row "model 1,5" is a design and a value. */
            if (!fits && strcspn(text, ",;\t\r\n") < length)
                return false;
            spaced += fits;
            others += !fits;
        }
        text += length;
    }
    return spaced && spaced >= others;
}

void spaces_to_tabs(char *text)
{
    char *out = text;
    for (text += strspn(text, BLANKS); *text;) {
        bool is_cell = !ends_line(*text);
        size_t length = is_cell ? cell_length(text) : 1;
        memmove(out, text, length);
        out += length;
        text += length;
        text += strspn(text, BLANKS);
        if (is_cell && !ends_line(*text))
            *out++ = '\t';
    }
    *out = '\0';
}

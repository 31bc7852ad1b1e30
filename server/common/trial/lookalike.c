/* Folding a subject's id. It uses no locale, whose tables differ between machines and releases. */
#include "common/trial/lookalike.h"

#include "common/base/buffer.h"
#include "common/base/memory.h"
#include "common/base/utf8.h"

enum { INVISIBLE = 0 };

/* Characters from `first` to `last`, in steps, move by `shift`; or without one all become `to`. */
static const struct folding {
    uint32_t first, last, step;
    int shift;
    uint32_t to;
} FOLDINGS[] = {
    {0xFF01, 0xFF5E, 1, '!' - 0xFF01}, /* full-width ASCII; first, so that its case is folded too */
    {'A', 'Z', 1, 32},
    {0xC0, 0xD6, 1, 32}, /* Latin-1 */
    {0xD8, 0xDE, 1, 32},
    {0x100, 0x136, 2, 1}, /* Latin Extended-A, where each capital comes before its small letter */
    {0x139, 0x147, 2, 1},
    {0x14A, 0x176, 2, 1},
    {0x179, 0x17D, 2, 1},
    {0x391, 0x3A9, 1, 32}, /* Greek */
    {0x400, 0x40F, 1, 80}, /* Cyrillic */
    {0x410, 0x42F, 1, 32},
    {0x2010, 0x2015, 1, .to = '-'},
    {0x2212, 0x2212, 1, .to = '-'},
    {0xA0, 0xA0, 1, .to = ' '},
    {0x2000, 0x200A, 1, .to = ' '},
    {0x202F, 0x202F, 1, .to = ' '},
    {0x3000, 0x3000, 1, .to = ' '},
    {0xAD, 0xAD, 1, .to = INVISIBLE},
    {0x200B, 0x200F, 1, .to = INVISIBLE},
    {0x202A, 0x202E, 1, .to = INVISIBLE},
    {0x2060, 0x2060, 1, .to = INVISIBLE},
    {0xFEFF, 0xFEFF, 1, .to = INVISIBLE},
};

static uint32_t fold(uint32_t point)
{
    for (const struct folding *range = FOLDINGS; range < FOLDINGS + COUNT_OF(FOLDINGS); range++)
        if (point >= range->first && point <= range->last &&
            (point - range->first) % range->step == 0)
            point = range->shift ? (uint32_t)((int)point + range->shift) : range->to;
    return point;
}

/* The result is only compared, so a character beyond ASCII is written as its number. */
char *fold_id(const char *id)
{
    struct buffer folded = {0};
    bool space_due = false;
    while (*id) {
        uint32_t point;
        size_t width = utf8_decode(id, &point);
        id += width ? width : 1;
        point = fold(point);
        space_due |= point == ' ' && folded.length;
        if (point == ' ' || point == INVISIBLE)
            continue;
        if (space_due)
            buffer_char(&folded, ' ');
        space_due = false;
        if (point < 0x80 && point != '\\')
            buffer_char(&folded, (char)point);
        else
            buffer_printf(&folded, "\\%x;", point);
    }
    return buffer_take(&folded);
}

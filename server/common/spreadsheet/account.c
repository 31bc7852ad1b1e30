#include "common/spreadsheet/account.h"

#include "common/base/emit.h"
#include "common/base/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void notes_add(struct notes *notes, const char *format, ...)
{
    if (notes->count == ACCOUNT_MAX_NOTES)
        return;
    if (notes->count + 1 == ACCOUNT_MAX_NOTES) {
        notes->texts[notes->count++] = copy_text("and more");
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    char *text;
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    notes->texts[notes->count++] = must(length < 0 ? NULL : text);
}

static void emit_notes(struct buffer *out, const char *key, const struct notes *notes)
{
    emit_list(out, key);
    for (size_t i = 0; i < notes->count; i++)
        emit_text(out, NULL, notes->texts[i]);
    emit_list_end(out);
}

void account_emit(struct buffer *out, const char *key, const struct account *account)
{
    emit_object(out, key);
    emit_text(out, "file", account->file.data);
    emit_text(out, "header", account->header.data);
    emit_text(out, "designs", account->designs.data);
    emit_text(out, "values", account->values.data);
    emit_notes(out, "left_out", &account->left_out);
    emit_notes(out, "warnings", &account->warnings);
    emit_object_end(out);
}

static void free_notes(struct notes *notes)
{
    for (size_t i = 0; i < notes->count; i++)
        free(notes->texts[i]);
}

void account_free(struct account *account)
{
    buffer_free(&account->file);
    buffer_free(&account->header);
    buffer_free(&account->designs);
    buffer_free(&account->values);
    free_notes(&account->left_out);
    free_notes(&account->warnings);
    *account = (struct account){0};
}

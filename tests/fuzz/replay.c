/* Runs a fuzz target over the files named, without libFuzzer: the corpus as a regression test. */
#include "common/base/buffer.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int main(int count, char **paths)
{
    for (int i = 1; i < count; i++) {
        FILE *file = fopen(paths[i], "rb");
        if (!file)
            return EXIT_FAILURE;
        struct buffer input = {0};
        buffer_text(&input, "");
        for (int byte; (byte = getc(file)) != EOF;)
            buffer_char(&input, (char)byte);
        fclose(file);
        LLVMFuzzerTestOneInput((const uint8_t *)input.data, input.length);
        buffer_free(&input);
    }
    printf("%s: %d inputs replayed\n", paths[0], count - 1);
    return count > 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}

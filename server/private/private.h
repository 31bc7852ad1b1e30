/* `ocbad --private FILE` serves FILE to the program that started it, called its owner, and to
 * nobody else. `ocba run`, `ocba --db` and Python's `ocba.local` are owners.
 *
 * It prints one line of JSON, {"url", "token", "shared"}, or else why it cannot, and exits 1. It
 * serves until the owner dies or closes its standard input. If another private daemon has the file
 * already, "shared" is true and the address is that one's. A daemon whose owner leaves before such
 * guests prints "staying", and stops after the last of them.
 *
 * `--private-copy FILE` does the same with a copy that is thrown away. It never changes FILE, which
 * any daemon may be using. */
#ifndef PRIVATE_PRIVATE_H
#define PRIVATE_PRIVATE_H

#include <stdbool.h>

/* Whether the command line is one of those two. */
bool private_is_asked_for(int count, char **arguments);
/* Gives the exit status. */
int private_main(char **arguments);

#endif

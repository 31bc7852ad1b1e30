/* Whether FILE-wal, the write-ahead log, continues the database FILE. Private to store/.
 *
 * SQLite does not ask. It deletes a log that has no database, and lays one over any database that
 * it finds, which corrupts an older copy. So we tie the two together with stamps.
 *
 * A stamp is a value of the schema cookie, a number in the database's header which SQLite uses
 * only to see that it should read the schema again. The daemon sets a new one just before and just
 * after each checkpoint, and each stamp holds a part of the one before it. So the stamp in FILE is
 * always one that is in the log too, or else the one just before the log's first. */
#ifndef STORE_FILE_PAIRING_H
#define STORE_FILE_PAIRING_H

#include "common/base/buffer.h"

#include <stdbool.h>

enum { DATABASE_HEADER_SIZE = 100 };

/* A random one that follows `previous`. */
uint32_t stamp_after(uint32_t previous);
uint32_t stamp_in_header(const unsigned char header[DATABASE_HEADER_SIZE]);

/* False, and says what to do, if opening the database would destroy the log or be misled by it.
 * It only reads. This process must not have the database open. */
bool pairing_check(const char *database, struct buffer *why);

#endif

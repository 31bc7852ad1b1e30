/* A command that ocba suggests must reach the same file or daemon as the one that was typed. */
#ifndef CLI_ARGS_SUGGESTION_H
#define CLI_ARGS_SUGGESTION_H

/* Forgets the flags, for a new connection. */
void suggestion_clear_flags(void);
/* Notes a flag, named without its dashes, that says where the studies are. */
void suggestion_add_flag(const char *name, const char *value);
/* Those flags, to put after a suggested command: " --db 'my runs.db'", or "". */
const char *suggestion_flags(void);

#endif

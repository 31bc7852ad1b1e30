/* What ocbad does in place of serving. Each reports to the operator, and gives the exit status. */
#ifndef MAINTENANCE_H
#define MAINTENANCE_H

/* ocbad --check FILE */
int maintenance_check(const char *file);
/* ocbad --restore BACKUP --db FILE */
int maintenance_restore(const char *backup, const char *database);

#endif

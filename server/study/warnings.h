#ifndef STUDY_WARNINGS_H
#define STUDY_WARNINGS_H

#include "study/report.h"

/* Adds, in plain words, each reason why the report's answer needs care. */
void find_warnings(struct report *report);

#endif

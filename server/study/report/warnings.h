/* Why a report's answer needs care. */
#ifndef STUDY_REPORT_WARNINGS_H
#define STUDY_REPORT_WARNINGS_H

#include "study/report/report.h"

/* Adds, in plain words, each reason why the report's answer needs care. */
void find_warnings(struct report *report);

#endif

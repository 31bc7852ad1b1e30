/* What the route table calls, by the file that defines it. */
#ifndef API_ROUTES_HANDLERS_H
#define API_ROUTES_HANDLERS_H

#include "api/request/call.h"

typedef void handler(struct call *call);

handler get_dashboard, get_openapi, get_asset, get_health, get_me, get_backup; /* meta.c */
handler get_readiness;                                                         /* meta.c */
handler get_archive, post_archival, prepare_archive, put_archive;              /* archives.c */
handler get_metrics;                                                           /* metrics.c */
handler post_plan;                                                             /* plan.c */
handler post_token, get_tokens, delete_token;                                  /* tokens.c */
handler post_study;                                                            /* create.c */
handler get_studies, patch_study, delete_study;                                /* studies.c */
handler get_status;                                                            /* status.c */
handler get_designs;                                                           /* list.c */
handler get_params, get_map;                                                   /* map.c */
handler post_finish, post_resume, post_lock, post_unlock;                      /* ending.c */
handler post_designs, post_design_part, post_closure, post_reopening;          /* designs.c */
handler post_next, post_renew, post_fail, post_release;                        /* leases.c */
handler get_leases, get_failures;                                              /* lease_lists.c */
handler post_results;                                                          /* results.c */
handler post_import;                                                           /* import.c */
handler get_observations;                                                      /* observations.c */
handler prepare_correction, post_correction;                                   /* corrections.c */
handler get_history;                                                           /* history.c */
handler get_events;                                                            /* events.c */
handler post_subject, put_outcome, post_unblinding;                            /* subjects.c */
handler get_subject, get_subjects;                                             /* subject_views.c */
handler get_codes, get_code;                                                   /* codes.c */
handler get_trial_report;                                                      /* trial_report.c */
handler get_audit;                                                             /* audit.c */

bool parse_import(struct call *call);

#endif

/* The words for each ocba_status and ocba_reason. */
#include "ocba.h"

const char *ocba_status_text(ocba_status status)
{
    switch (status) {
    case OCBA_OK:
        return "no error";
    case OCBA_INVALID:
        return "an argument is out of range";
    case OCBA_NO_MEMORY:
        return "out of memory";
    case OCBA_UNDEFINED:
        return "the data do not define the answer yet";
    case OCBA_UNSUPPORTED:
        return "this cannot be combined with a correlated prior, or with this question";
    case OCBA_NOT_SYMMETRIC:
        return "the covariance matrix is not symmetric";
    case OCBA_NOT_POSITIVE_DEFINITE:
        return "the covariance matrix is not positive definite";
    case OCBA_FULL:
        return "there is no room for more paired values";
    }
    return "unknown status";
}

const char *ocba_reason_name(ocba_reason reason)
{
    static const char *const NAMES[] = {
        [OCBA_INITIAL] = "initial",       [OCBA_TIE] = "tie",         [OCBA_LEADER] = "leader",
        [OCBA_CHALLENGER] = "challenger", [OCBA_CONFIRM] = "confirm",
    };
    return (size_t)reason < sizeof NAMES / sizeof *NAMES ? NAMES[reason] : NULL;
}

/* The words for each ocba_status. */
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
        return "this cannot be combined with a correlated prior";
    case OCBA_NOT_SYMMETRIC:
        return "the covariance matrix is not symmetric";
    case OCBA_NOT_POSITIVE_DEFINITE:
        return "the covariance matrix is not positive definite";
    }
    return "unknown status";
}

/* Units, by UDUNITS-2. Its database is read only when a conversion needs it. */
#ifndef RHEI_CASE_UNITS_H
#define RHEI_CASE_UNITS_H

#include "case/keys.h"
#include "core/context.h"

/* Starts zeroed. The cases of a sweep share one database, which takes longer to read than they do. */
typedef struct {
    struct ut_system *system;
    Context *keeper; /* of a shared one */
} Units;

/* The factor from one unit to another. A NULL target is a pure number; `what` names it in errors. */
Status unit_factor(Context *ctx, Units *units, const char *from, const char *to, Place place, const char *what,
                   double *factor);

/* The same where a unit that does not fit is no error. */
bool unit_converts(Context *ctx, Units *units, const char *from, const char *to, double *factor);

#endif

/* The times of a table that has dates or clock times. */
#ifndef RHEI_CASE_DATED_H
#define RHEI_CASE_DATED_H

#include "case/csv.h"
#include "case/moment.h"

/* Gives each row its seconds since time 0. A column of dates may have one of clock times beside it. */
Status dated_read(Context *ctx, Calendar *calendar, const Csv *csv, size_t column, double *times);

#endif

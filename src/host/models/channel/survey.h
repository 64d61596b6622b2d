/* Surveyed cross-sections: their points, and the tables that the kernels read. */
#ifndef RHEI_MODELS_CHANNEL_SURVEY_H
#define RHEI_MODELS_CHANNEL_SURVEY_H

#include "case/value.h"
#include "device.h"
#include "kernels/channel.h"

enum { MOST_SECTION_POINTS = 2000, MOST_PANELS = 20 };

typedef struct {
    double offset, level;
    double manning; /* of the segment from here to the next point */
    int panel;      /* likewise, counted from 0 */
} SurveyPoint;

typedef struct {
    double x;
    const SurveyPoint *points;
    int count, line;
    double lowest, bank; /* m: the level of its lowest point, and the lower end above that */
} Station;

typedef struct {
    const char *path;
    bool has_manning;          /* if not, that of all points is 1 */
    LIST_OF(Station) stations; /* one alone holds everywhere */
} Stations;

/* ---- survey.c ---- */
Status survey_read(Context *ctx, Units *units, const Value *file, Stations *survey);

/* The station before a place, and the weight of the one after that. */
typedef struct {
    size_t station;
    double share;
} Between;

Between survey_locate(const Stations *survey, double x);

/* ---- outlines.c ---- */
typedef struct {
    Context *ctx;
    const Stations *survey;
    Outline *of_stations;
    LIST_OF(Stratum) strata;
    LIST_OF(PanelStratum) panels;
} Outlines;

Status outlines_create(Context *ctx, const Stations *survey, Outlines *outlines);

/* The mean of the sections at two places, at equal heights above their lowest points. */
Status outlines_blend(Outlines *outlines, double first_x, double second_x, Outline *blend);

#endif

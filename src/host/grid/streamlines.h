/* The values of a stream function whose contours are drawn. */
#ifndef RHEI_GRID_STREAMLINES_H
#define RHEI_GRID_STREAMLINES_H

enum { MOST_STREAMLINES = 64 };

typedef struct {
    double levels[MOST_STREAMLINES];
    int count;
} Streamlines;

#endif

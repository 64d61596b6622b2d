/* The nodes of a fitted grid from a CSV file. */
#ifndef RHEI_GRID_NODE_FILE_H
#define RHEI_GRID_NODE_FILE_H

#include "grid/grid.h"

/* The columns x and y, or the only two, in rows along i; or in any order, with columns i and j from 0 or 1. */
Status node_file_read(ValueReader *reader, const Value *file, const Layout *layout, Point *nodes);

#endif

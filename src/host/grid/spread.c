#include "grid/spread.h"

Status spread(Context *ctx, CellIndex start, Claim *claim, void *user)
{
    LIST_OF(CellIndex) pending = {0};
    for (CellIndex cell = start;; cell = pending.items[--pending.count]) {
        for (Side side = 0; side < SIDE_COUNT; side++) {
            if (!claim(user, cell_beside(cell, side), side_opposite(side)))
                continue;
            CellIndex *added = LIST_ADD(ctx, pending);
            NEED(added);
            *added = cell_beside(cell, side);
        }
        if (pending.count == 0)
            break;
    }
    context_free(ctx, pending.items);
    return RHEI_OK;
}

/* Work on users' files that must not reach the network. */
#ifndef RHEI_CORE_OFFLINE_H
#define RHEI_CORE_OFFLINE_H

#include "core/context.h"

/* Does a task in a thread that the kernel allows no socket, and waits for it. */
Status run_offline(Context *ctx, Status (*task)(void *), void *user);

#endif

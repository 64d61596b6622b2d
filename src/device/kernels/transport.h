/* The family of kernels of the transport model:
 *
 *     d(m C)/dt + div(q C) = div(m E grad C) - k m C + S
 *
 * Every scheme is in flux form, and both points of a face evaluate the same expression for it.
 */
#ifndef RHEI_KERNELS_TRANSPORT_H
#define RHEI_KERNELS_TRANSPORT_H

#include "kernels/transport/medium.h"
#include "kernels/transport/ports.h"
#include "kernels/transport/stages.h"

#endif

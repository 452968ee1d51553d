/*
 * choose.h
 *	  Opens the best route that can serve a source.
 */
#ifndef MR_CHOOSE_H
#define MR_CHOOSE_H

#include "engine/routes/route.h"

extern MrRoute *mr_route_open(const MrSource *source, Oid schema);
extern void mr_route_close(MrRoute *route);

#endif

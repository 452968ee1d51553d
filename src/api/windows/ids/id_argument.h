/*
 * id_argument.h
 *	  The arguments that hold ids: their types, and the casts that make two of them comparable.
 */
#ifndef MR_ID_ARGUMENT_H
#define MR_ID_ARGUMENT_H

#include "nodes/execnodes.h"
#include "utils/array.h"

#include "api/windows/ids/id_type.h"

typedef struct MrIdArgument
{
	MrIdType *type;
	ExprState *cast; /* NULL if the argument has that type already */
	ExprContext *cast_context;
} MrIdArgument;

/* These look at the call's first two arguments, and allocate for as long as the call lasts. */
extern void mr_describe_ends(FmgrInfo *call, bool bipartite, MrIdArgument ends[2]);
extern MrIdType *mr_describe_vertices(FmgrInfo *call);
extern MrIdType *mr_describe_elements(FmgrInfo *call);

extern NullableDatum mr_cast_id(const MrIdArgument *argument, NullableDatum value);

/* For array_iterate().  Also gives the number of members. */
extern ArrayIterator mr_iterate_ids(const MrIdType *type, Datum array, int *count);

#endif

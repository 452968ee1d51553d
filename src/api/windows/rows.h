/*
 * rows.h
 *	  Goes through the rows of a partition, and evaluates a window function's arguments for each.
 */
#ifndef MR_WINDOW_ROWS_H
#define MR_WINDOW_ROWS_H

#include "fmgr.h"
#include "nodes/execnodes.h"
#include "windowapi.h"

#define MR_MOST_ARGUMENTS 10

typedef struct MrWindowRows
{
	WindowObject window;
	ExprContext *expressions; /* the window's own */
	MemoryContext scratch;	  /* is current while a row is, and is emptied for the next */
	int argument_count;
	ExprState *programs[MR_MOST_ARGUMENTS];
	bool is_fixed[MR_MOST_ARGUMENTS]; /* a constant or a parameter, passed by value */

	/* By position: the name of an argument that must be the same in every row, or NULL. */
	const char *const *options;

	int64 count;
	int64 position;
	NullableDatum argument[MR_MOST_ARGUMENTS];
} MrWindowRows;

/* Once for a call.  What it allocates is in the current memory context. */
extern void mr_rows_init(MrWindowRows *rows, FunctionCallInfo fcinfo, const char *const *options);

/* Evaluates the partition's first row, so that its options are known. */
extern void mr_rows_start(MrWindowRows *rows);
extern int64 mr_rows_count(MrWindowRows *rows);

/* Calls "visit" for each row, with rows->argument filled in.  Follows the two above. */
extern void mr_rows_visit(MrWindowRows *rows, void (*visit)(void *argument), void *argument);

#endif

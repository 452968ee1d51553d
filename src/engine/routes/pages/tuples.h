/*
 * tuples.h
 *	  Takes the reader's three columns out of the tuples of a heap page.
 */
#ifndef MR_TUPLES_H
#define MR_TUPLES_H

#include "access/tupdesc.h"
#include "storage/bufpage.h"

#include "input/reader.h"

typedef struct MrTupleLayout MrTupleLayout;

/* columns[2] may be 0, for none. */
extern MrTupleLayout *mr_tuple_layout(TupleDesc descriptor, const AttrNumber columns[3]);

/* The page must be pinned, and the tuples listed in "visible" must be that. */
extern void mr_read_tuples(const MrTupleLayout *layout, Page page, const OffsetNumber *visible,
						   int count, MrReader *reader);

#endif

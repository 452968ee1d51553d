/*
 * page_scan.h
 *	  Lets a round's aggregate read heap pages directly.
 */
#ifndef MR_PAGE_SCAN_H
#define MR_PAGE_SCAN_H

#include "nodes/execnodes.h"

#include "input/reader.h"

typedef struct MrPageScan MrPageScan;

/* mrapprox.batch_scan */
extern bool mr_batch_scan;

/*
 * "first_argument" is where the reader's three columns start among the aggregate's
 * arguments.  Returns NULL unless plain scans feed it, and nothing else, every row.
 */
extern MrPageScan *mr_page_scan_begin(AggState *aggregate, int first_argument,
									  MemoryContext context);

/* Reads the rows that follow the executor's current one on its page, and makes it skip them. */
extern void mr_read_rest_of_page(MrPageScan *scan, MrReader *reader);

#endif

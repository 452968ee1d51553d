/*
 * decode.h
 *	  Reads many rows at once, a column at a time.
 */
#ifndef MR_DECODE_H
#define MR_DECODE_H

#include "input/reader.h"

/*
 * Does what mr_read_row would for each row.  No value is NULL, and values[2] is
 * not read if there is no weight column.
 */
extern void mr_read_rows(MrReader *reader, const Datum *const values[3], int count);

#endif

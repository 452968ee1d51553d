/*
 * tape.h
 *	  Bytes written once and then read, in a temporary file if they outgrow a buffer.
 */
#ifndef MR_TAPE_H
#define MR_TAPE_H

#include "storage/buffile.h"

#include "core/budget.h"

#define MR_TAPE_BUFFER (32 * MR_KB)

/* What a tape with the usual buffer takes from the budget. */
#define MR_TAPE_BYTES (MR_TAPE_BUFFER + BLCKSZ + MR_KB)

typedef struct MrTape
{
	MrBudget *budget;
	BufFile *file; /* the older bytes, or NULL */
	int64 flushed; /* how many are in the file */
	char *buffer;  /* the newest bytes */
	Size buffered;
	Size buffer_size;
} MrTape;

extern MrTape *mr_tape_create(MrBudget *budget, Size buffer_size);
extern void mr_tape_free(MrTape *tape);
extern void mr_tape_overflow(MrTape *tape, const void *data, Size bytes);

/* Ends writing, and gives the buffer back to the budget. */
extern void mr_tape_park(MrTape *tape);

/* Nothing may be written after the first read. */
extern void mr_tape_read(MrTape *tape, int64 offset, void *data, Size bytes);

/* Reads up to "limit" records from *offset, moves it on, and returns how many there were. */
extern int mr_tape_read_next(MrTape *tape, int64 *offset, void *records, Size size, int limit);

static inline void
mr_tape_write(MrTape *tape, const void *data, Size bytes)
{
	if (unlikely(tape->buffered + bytes > tape->buffer_size))
		mr_tape_overflow(tape, data, bytes);
	else
	{
		memcpy(tape->buffer + tape->buffered, data, bytes);
		tape->buffered += bytes;
	}
}

static inline int64
mr_tape_length(const MrTape *tape)
{
	return tape->flushed + (int64) tape->buffered;
}

#endif

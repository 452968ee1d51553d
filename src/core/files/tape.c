/*
 * tape.c
 *	  A BufFile that is only created when it is needed.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "core/files/tape.h"

MrTape *
mr_tape_create(MrBudget *budget, Size buffer_size)
{
	MrTape *tape = mr_array0(budget, MrTape, 1);

	tape->budget = budget;
	tape->buffer = mr_alloc(budget, buffer_size);
	tape->buffer_size = buffer_size;
	return tape;
}

void
mr_tape_free(MrTape *tape)
{
	if (tape == NULL)
		return;
	if (tape->file)
	{
		BufFileClose(tape->file);
		mr_charge(tape->budget, -BLCKSZ);
	}
	mr_free(tape->buffer);
	mr_free(tape);
}

void
mr_tape_overflow(MrTape *tape, const void *data, Size bytes)
{
	MemoryContext caller = MemoryContextSwitchTo(tape->budget->context);

	CHECK_FOR_INTERRUPTS();
	if (tape->file == NULL)
	{
		tape->file = BufFileCreateTemp(false);
		mr_charge(tape->budget, BLCKSZ);
	}
	BufFileWrite(tape->file, tape->buffer, tape->buffered);
	BufFileWrite(tape->file, unconstify(void *, data), bytes);
	tape->flushed += (int64) (tape->buffered + bytes);
	tape->buffered = 0;
	MemoryContextSwitchTo(caller);
}

void
mr_tape_park(MrTape *tape)
{
	if (tape->buffered > 0)
		mr_tape_overflow(tape, tape->buffer, 0);
	mr_free(tape->buffer);
	tape->buffer = NULL;
	tape->buffer_size = 0;
}

void
mr_tape_read(MrTape *tape, int64 offset, void *data, Size bytes)
{
	Size from_file = (Size) Max(Min(tape->flushed - offset, (int64) bytes), 0);

	CHECK_FOR_INTERRUPTS();
	if (from_file > 0 && (BufFileSeek(tape->file, 0, offset, SEEK_SET) != 0 ||
						  BufFileRead(tape->file, data, from_file) != from_file))
		ereport(ERROR, errcode(ERRCODE_IO_ERROR), errmsg("could not read from temporary file"));
	if (bytes > from_file)
		memcpy((char *) data + from_file,
			   tape->buffer + (offset + (int64) from_file - tape->flushed), bytes - from_file);
}

int
mr_tape_read_next(MrTape *tape, int64 *offset, void *records, Size size, int limit)
{
	int count = (int) Min((mr_tape_length(tape) - *offset) / (int64) size, limit);

	mr_tape_read(tape, *offset, records, count * size);
	*offset += count * (int64) size;
	return count;
}

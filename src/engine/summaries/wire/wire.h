/*
 * wire.h
 *	  The envelope of broadcasts and summaries.
 *
 * A message is a bytea: checksum, magic number and version, then arrays in the
 * sender's byte order, each padded to 8 bytes so that it can be read in place.
 */
#ifndef MR_WIRE_H
#define MR_WIRE_H

#include "core/budget.h"
#include "core/compat.h"

/* Raise it with any change to a message's layout or meaning, or to core/hash.h. */
#define MR_WIRE_VERSION 2

/* A message to or from a shard travels as hex, which must stay under 1 GB. */
#define MR_REMOTE_BYTES (500 * MR_MB)

/* What a sample stays under, to leave the rest of a summary to the vertices. */
#define MR_SAMPLE_BYTES (256 * MR_MB)

typedef enum MrMessageKind
{
	MR_BROADCAST = 0x4d524231,
	MR_SUMMARY = 0x4d525331,
} MrMessageKind;

typedef struct MrWriter
{
	char *data; /* NULL while only measuring */
	Size length;
} MrWriter;

typedef struct MrCursor
{
	const char *next;
	Size left;
} MrCursor;

/* Called twice, to measure and to write, so it must write the same both times. */
typedef void (*MrWriteBody)(MrWriter *writer, const void *argument);

extern Size mr_message_size(MrWriteBody write, const void *argument);

/* The message is palloc'd, since the executor may take it over. */
extern bytea *mr_seal(MrMessageKind kind, MrWriteBody write, const void *argument);
extern void mr_check_remote_size(Size bytes);
extern void mr_set_checksum(bytea *message);

/* A message that can be read in place: detoasted and aligned, copied only if need be. */
extern bytea *mr_get_message(Datum value);
extern MrCursor mr_unseal(MrMessageKind kind, const bytea *message);

/* Room for bytes that the caller writes itself; NULL while measuring. */
extern void *mr_reserve(MrWriter *writer, Size bytes);
extern void mr_put(MrWriter *writer, const void *data, Size bytes);
extern const void *mr_take(MrCursor *cursor, int64 count, Size size);

#define mr_take_array(cursor, type, count) ((const type *) mr_take(cursor, count, sizeof(type)))

extern void mr_malformed(const char *part);

/* Anyone can send us any bytes: every decoder states what it relies on with this. */
#define mr_wire_check(condition, part)                                                             \
	do                                                                                             \
	{                                                                                              \
		if (unlikely(!(condition)))                                                                \
		{                                                                                          \
			mr_malformed(part);                                                                    \
			pg_unreachable();                                                                      \
		}                                                                                          \
	} while (0)

#endif

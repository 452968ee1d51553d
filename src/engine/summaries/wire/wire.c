/*
 * wire.c
 *	  The envelope of broadcasts and summaries.
 */
#include "postgres.h"

#include "fmgr.h"
#include "miscadmin.h"
#include "port/pg_crc32c.h"
#include "utils/memutils.h"

#include "engine/summaries/wire/wire.h"

#define ALIGNMENT 8

/* Every version starts with these fields, so that any two can tell that they differ. */
typedef struct Envelope
{
	uint32 varlena_header;
	pg_crc32c checksum; /* of all that follows */
	uint32 kind;
	uint32 version;
} Envelope;

void
mr_malformed(const char *part)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
			errmsg("malformed mrapprox message"), errdetail("The fault is in its %s.", part),
			errhint("The internal aggregates serve only mrapprox's own functions."));
}

static pg_crc32c
checksum_of(const bytea *message)
{
	pg_crc32c checksum;

	INIT_CRC32C(checksum);
	COMP_CRC32C(checksum, (const char *) message + offsetof(Envelope, kind),
				VARSIZE(message) - offsetof(Envelope, kind));
	FIN_CRC32C(checksum);
	return checksum;
}

void
mr_set_checksum(bytea *message)
{
	((Envelope *) message)->checksum = checksum_of(message);
}

Size
mr_message_size(MrWriteBody write, const void *argument)
{
	MrWriter writer = {NULL, sizeof(Envelope)};

	write(&writer, argument);
	return writer.length;
}

static void
check_size(Size bytes, Size limit)
{
	if (bytes > limit)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("too many vertices: a round would need a message of %lld MB",
					   (long long) (bytes / MR_MB)),
				errdetail("The limit is %lld MB.", (long long) (limit / MR_MB)),
				errhint("Pass effort => 0, or solve parts of the input separately."));
}

void
mr_check_remote_size(Size bytes)
{
	check_size(bytes, MR_REMOTE_BYTES);
}

bytea *
mr_seal(MrMessageKind kind, MrWriteBody write, const void *argument)
{
	Size size = mr_message_size(write, argument);
	MrWriter writer = {NULL, sizeof(Envelope)};

	/* The margin is for the tuple or parameter list that will carry it. */
	check_size(size, MaxAllocSize - MR_MB);
	writer.data = palloc(size);
	mr_prefer_huge_pages(writer.data, size);
	*(Envelope *) writer.data = (Envelope){.kind = kind, .version = MR_WIRE_VERSION};
	SET_VARSIZE(writer.data, size);
	write(&writer, argument);
	mr_set_checksum((bytea *) writer.data);
	return (bytea *) writer.data;
}

bytea *
mr_get_message(Datum value)
{
	bytea *message = DatumGetByteaP(value);

	return (uintptr_t) message % ALIGNMENT == 0 ? message : DatumGetByteaPCopy(value);
}

MrCursor
mr_unseal(MrMessageKind kind, const bytea *message)
{
	const Envelope *envelope = (const Envelope *) message;

	mr_wire_check(VARSIZE(message) >= sizeof(Envelope) && envelope->kind == kind, "header");
	if (envelope->version != MR_WIRE_VERSION)
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("incompatible mrapprox version"),
				errdetail("A message has format %u, and its receiver reads format %d.",
						  envelope->version, MR_WIRE_VERSION),
				errhint("Install the same release of mrapprox on every server."));
	mr_wire_check(EQ_CRC32C(envelope->checksum, checksum_of(message)), "checksum");
	return (MrCursor){(const char *) (envelope + 1), VARSIZE(message) - sizeof(Envelope)};
}

void *
mr_reserve(MrWriter *writer, Size bytes)
{
	char *start = writer->data ? writer->data + writer->length : NULL;

	CHECK_FOR_INTERRUPTS();
	if (start)
		memset(start + bytes, 0, TYPEALIGN(ALIGNMENT, bytes) - bytes);
	writer->length += TYPEALIGN(ALIGNMENT, bytes);
	return start;
}

void
mr_put(MrWriter *writer, const void *data, Size bytes)
{
	void *place = mr_reserve(writer, bytes);

	if (place && bytes > 0)
		memcpy(place, data, bytes);
}

const void *
mr_take(MrCursor *cursor, int64 count, Size size)
{
	const char *start = cursor->next;
	Size bytes;

	mr_wire_check(count >= 0 && (uint64) count <= cursor->left / size, "length");
	bytes = TYPEALIGN(ALIGNMENT, count * size);
	mr_wire_check(bytes <= cursor->left, "length");
	cursor->next += bytes;
	cursor->left -= bytes;
	return start;
}

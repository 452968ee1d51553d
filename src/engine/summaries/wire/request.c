/*
 * request.c
 *	  Writes and reads the broadcast.
 */
#include "postgres.h"

#include "engine/summaries/wire/request.h"

enum
{
	HAS_PRICE = 1,
	HAS_LEVEL = 2,
	HAS_QUOTA = 4,
	HAS_VALUE = 8,
	HAS_EXACT_PRICES = 1 << 28,
	HAS_BLOSSOM_DUALS = 1 << 29,
	WANTS_MATRIX = 1 << 30,
};

static void
write_request(MrWriter *writer, const void *argument)
{
	const MrRequest *request = argument;
	Size count = request->ids.count;

	mr_put(writer, &request->header, sizeof(MrRequestHeader));
	if (request->header.is_census)
		return;
	mr_put(writer, request->ids.keys, (count + MR_KEY_PADDING) * sizeof(uint64));
	mr_put(writer, request->price, request->price ? count * sizeof(double) : 0);
	mr_put(writer, request->level, request->level ? count * sizeof(uint16) : 0);
	mr_put(writer, request->quota, request->quota ? count * sizeof(uint32) : 0);
	mr_put(writer, request->value, request->value ? count * sizeof(uint32) : 0);
	if (request->blossom_duals)
		mr_blossom_duals_write(writer, request->blossom_duals);
	if (request->exact_prices)
		mr_exact_prices_write(writer, request->exact_prices, (int64) count);
}

bytea *
mr_request_write(MrRequest *request)
{
	request->header.vertex_count[0] = request->ids.side[0].count;
	request->header.vertex_count[1] = request->ids.side[1].count;
	request->header.sections = (request->price ? HAS_PRICE : 0) | (request->level ? HAS_LEVEL : 0) |
							   (request->quota ? HAS_QUOTA : 0) | (request->value ? HAS_VALUE : 0) |
							   (request->blossom_duals ? HAS_BLOSSOM_DUALS : 0) |
							   (request->exact_prices ? HAS_EXACT_PRICES : 0) |
							   (request->wants_matrix ? WANTS_MATRIX : 0);
	return mr_seal(MR_BROADCAST, write_request, request);
}

static void
check_format(const MrRowFormat *format)
{
	mr_wire_check(format->id_class[0] < MR_ID_UNSUPPORTED &&
					  format->id_class[1] < MR_ID_UNSUPPORTED &&
					  format->weight_role <= MR_VERTEX_WEIGHT && format->bipartite <= 1 &&
					  (format->weight_scale == 1 || format->weight_scale == MR_WEIGHT_SCALE) &&
					  !format->single_id,
				  "row format");
	mr_wire_check(format->bipartite || (format->id_class[0] == format->id_class[1] &&
										format->salt[0] == format->salt[1]),
				  "row format");
}

static void
check_sizes(const MrRequestHeader *header)
{
	const MrSizing *sizing = &header->sizing;

	mr_wire_check(sizing->work_memory >= 0 && sizing->work_memory <= sizing->max_memory &&
					  sizing->max_memory <= PG_INT32_MAX * MR_KB && sizing->floor_per_vertex > 0 &&
					  sizing->floor_per_vertex <= MR_KB && sizing->wanted_per_vertex >= 0 &&
					  sizing->wanted_per_vertex <= MR_KB && sizing->mu >= 0 && sizing->mu <= 1,
				  "budget");
	mr_wire_check(header->sample.limit >= 0 && header->sample.limit <= MR_MAX_VERTICES &&
					  header->row_bytes >= 0 && header->row_bytes <= MR_SAMPLE_BYTES &&
					  header->edge_rows >= 0 && header->largest_share >= 0 &&
					  header->largest_share <= 1,
				  "limits");
	mr_wire_check((int64) header->vertex_count[0] + header->vertex_count[1] <= MR_MAX_VERTICES &&
					  (header->format.bipartite || header->vertex_count[1] == 0),
				  "vertex count");
}

/* Each kind of summary must come with the arrays that it reads. */
static void
check_purpose(const MrRequestHeader *header)
{
	uint32 order = header->sample.order;
	bool is_lean = header->unlisted_columns != 0;

	mr_wire_check(order <= MR_BY_LAST_END && header->row_order <= MR_ROWS_BY_RATIO &&
					  header->unlisted_columns <= 2 &&
					  (!is_lean || (header->format.bipartite && order == MR_NO_SAMPLE)),
				  "purpose");
	if (header->is_census)
		mr_wire_check(header->sections == 0 && order <= MR_BY_KEY && !header->sample.is_distinct &&
						  header->sample.price_factor == 0 && header->row_order == MR_NO_ROWS,
					  "purpose");
	else if (is_lean || header->row_order != MR_NO_ROWS)
		mr_wire_check(is_lean && header->row_order != MR_NO_ROWS && header->sections == HAS_LEVEL,
					  "purpose");
	else
		mr_wire_check((order <= MR_BY_KEY || (header->sections & HAS_LEVEL)) &&
						  (header->sample.price_factor == 0 || (header->sections & HAS_PRICE)),
					  "purpose");
}

static void
read_arrays(MrBudget *budget, MrRequest *request, MrCursor *cursor)
{
	const MrRequestHeader *header = &request->header;
	int64 count = (int64) header->vertex_count[0] + header->vertex_count[1];

	request->ids.keys = (uint64 *) mr_take_array(cursor, uint64, count + MR_KEY_PADDING);
	request->ids.side[0].count = header->vertex_count[0];
	request->ids.side[1].count = header->vertex_count[1];
	mr_wire_check(mr_ids_index(budget, &request->ids), "keys");
	request->wants_matrix = (header->sections & WANTS_MATRIX) != 0;
	if (header->sections & HAS_PRICE)
		request->price = mr_take_array(cursor, double, count);
	if (header->sections & HAS_LEVEL)
		request->level = mr_take_array(cursor, uint16, count);
	if (header->sections & HAS_QUOTA)
		request->quota = mr_take_array(cursor, uint32, count);
	if (header->sections & HAS_VALUE)
		request->value = mr_take_array(cursor, uint32, count);
	if (header->sections & HAS_BLOSSOM_DUALS)
		request->blossom_duals = mr_blossom_duals_read(budget, cursor, count);
	if (header->sections & HAS_EXACT_PRICES)
		request->exact_prices = mr_exact_prices_read(budget, cursor, count);
	mr_wire_check(request->price || !request->exact_prices, "purpose");
	for (int64 v = 0; request->quota && v < count; v++)
		mr_wire_check(request->quota[v] <= count, "quotas");
}

MrRequest
mr_request_read(MrBudget *budget, const bytea *broadcast)
{
	MrCursor cursor = mr_unseal(MR_BROADCAST, broadcast);
	MrRequest request = {.header = *mr_take_array(&cursor, MrRequestHeader, 1)};

	check_format(&request.header.format);
	check_sizes(&request.header);
	check_purpose(&request.header);
	if (!request.header.is_census)
		read_arrays(budget, &request, &cursor);
	mr_wire_check(cursor.left == 0, "length");
	return request;
}

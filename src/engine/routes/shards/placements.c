/*
 * placements.c
 *	  Where the shards of a Citus table are, and which connection reads which.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "optimizer/cost.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "engine/routes/shards/placements.h"
#include "engine/routes/sql.h"

/* More connections use more of a node's cores, but each costs a broadcast and a summary. */
#define MAX_SENDERS_PER_NODE 8

static const char *const placement_query =
	"SELECT shard.shardid, pg_catalog.shard_name(shard.logicalrelid, shard.shardid),"
	" place.nodename, place.nodeport"
	" FROM pg_catalog.pg_dist_shard AS shard"
	" LEFT JOIN pg_catalog.pg_dist_shard_placement AS place"
	" ON place.shardid OPERATOR(pg_catalog.=) shard.shardid"
	" AND place.shardstate OPERATOR(pg_catalog.=) 1"
	" WHERE shard.logicalrelid::pg_catalog.oid OPERATOR(pg_catalog.=) $1"
	" ORDER BY shard.shardid, place.placementid";

typedef struct Listing
{
	MemoryContext context;
	const char *name_prefix;
	List *nodes;
	List *shards;
} Listing;

/* The shards that one node is to read. */
typedef struct Load
{
	MrCitusNode *node;
	List *shards;
} Load;

static MrCitusNode *
node_at(Listing *listing, char *name, int port)
{
	MrCitusNode *node;
	ListCell *cell;

	foreach (cell, listing->nodes)
	{
		node = lfirst(cell);
		if (node->port == port && strcmp(node->name, name) == 0)
			return node;
	}
	node = palloc(sizeof(MrCitusNode));
	*node = (MrCitusNode){name, port};
	listing->nodes = lappend(listing->nodes, node);
	return node;
}

static void
add_placement(void *argument, TupleTableSlot *slot)
{
	Listing *listing = argument;
	MemoryContext caller = MemoryContextSwitchTo(listing->context);
	const Datum *values = slot->tts_values;
	MrCitusShard *shard = listing->shards ? llast(listing->shards) : NULL;

	if (slot->tts_isnull[2])
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("shard " INT64_FORMAT " is on no node", DatumGetInt64(values[0])),
				errhint("Look for it in pg_dist_placement."));
	if (shard == NULL || shard->id != DatumGetInt64(values[0]))
	{
		shard = palloc0(sizeof(MrCitusShard));
		shard->id = DatumGetInt64(values[0]);
		shard->quoted_name = psprintf("%s%s", listing->name_prefix, TextDatumGetCString(values[1]));
		listing->shards = lappend(listing->shards, shard);
	}
	shard->copies = lappend(
		shard->copies, node_at(listing, TextDatumGetCString(values[2]), DatumGetInt32(values[3])));
	MemoryContextSwitchTo(caller);
}

/* Citus names a shard's schema unless it is public, which a node's search_path may lack. */
List *
mr_citus_shards(const MrRelation *table)
{
	bool is_in_public = strcmp(get_namespace_name(get_rel_namespace(table->oid)), "public") == 0;
	Listing listing = {CurrentMemoryContext, is_in_public ? "public." : ""};
	Oid type = OIDOID;
	Datum parameter = ObjectIdGetDatum(table->oid);

	mr_execute(mr_prepare(placement_query, 1, &type, 0), &parameter, add_placement, &listing);
	return listing.shards;
}

static Load *
load_of(List **loads, MrCitusNode *node)
{
	Load *load;
	ListCell *cell;

	foreach (cell, *loads)
	{
		if (((Load *) lfirst(cell))->node == node)
			return lfirst(cell);
	}
	load = palloc(sizeof(Load));
	*load = (Load){node, NIL};
	*loads = lappend(*loads, load);
	return load;
}

/* Gives the shard to the node, of those that hold it and are up, that has the fewest so far. */
static bool
place_shard(List **loads, MrCitusShard *shard)
{
	Load *lightest = NULL;
	ListCell *cell;

	foreach (cell, shard->copies)
	{
		Load *load = load_of(loads, lfirst(cell));

		if (!load->node->is_down &&
			(lightest == NULL || list_length(load->shards) < list_length(lightest->shards)))
			lightest = load;
	}
	if (lightest)
		lightest->shards = lappend(lightest->shards, shard);
	return lightest != NULL;
}

static MrSender *
make_sender(const Load *load, int first, int stride)
{
	MrSender *sender = palloc0(sizeof(MrSender));

	sender->node = load->node;
	for (int i = first; i < list_length(load->shards); i += stride)
		sender->shards = lappend(sender->shards, list_nth(load->shards, i));
	return sender;
}

List *
mr_deal_shards(const List *shards)
{
	int per_node = Min(Max(max_parallel_workers_per_gather, 1), MAX_SENDERS_PER_NODE);
	List *loads = NIL;
	List *senders = NIL;
	ListCell *cell;

	foreach (cell, shards)
	{
		CHECK_FOR_INTERRUPTS();
		if (!place_shard(&loads, lfirst(cell)))
			return NIL;
	}
	for (int i = 0; i < per_node; i++)
	{
		foreach (cell, loads)
		{
			if (i < list_length(((Load *) lfirst(cell))->shards))
				senders = lappend(senders, make_sender(lfirst(cell), i, per_node));
		}
	}
	return senders;
}

char *
mr_sender_name(const MrSender *sender)
{
	int others = list_length(sender->shards) - 1;

	return psprintf("shard " INT64_FORMAT "%s on node %s:%d",
					((const MrCitusShard *) linitial(sender->shards))->id,
					others > 0 ? psprintf(" or one of %d more", others) : "", sender->node->name,
					sender->node->port);
}

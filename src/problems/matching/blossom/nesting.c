/*
 * nesting.c
 *	  Closes odd cycles into blossoms, opens them, and lists their duals for a scan.
 *
 * A blossom keeps the leader of its largest child, so a vertex changes leaders only
 * when its group at least doubles or halves.  Nothing here is recursive: blossoms
 * can nest as deep as there are vertices.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "problems/matching/blossom/state.h"

static inline uint32
leader_of_node(const MrMatcher *matcher, uint32 node)
{
	const MrBlossom *blossom = mr_blossom_at(matcher, node);

	return blossom ? blossom->leader : node;
}

static inline uint32
last_member_of(const MrMatcher *matcher, uint32 leader)
{
	const MrBlossom *blossom = mr_blossom_led_by(matcher, leader);

	return blossom ? blossom->last_member : leader;
}

/* Gives all but the first vertex of a child a new leader, and shifts their duals to suit. */
static void
reassign_followers(MrMatcher *matcher, uint32 child, uint32 leader, MrDual shift)
{
	uint32 v = child;

	for (uint32 left = mr_group_size(matcher, child) - 1; left > 0; left--)
	{
		CHECK_FOR_INTERRUPTS();
		v = matcher->group[v].next_member;
		matcher->vertex[v].leader = leader;
		matcher->vertex[v].dual += shift;
	}
}

static uint32
take_spare_blossom(MrMatcher *matcher)
{
	uint32 node = matcher->spare_blossom;

	matcher->blossom_count++;
	if (node == MR_NONE)
		return matcher->unused_blossom++;
	matcher->spare_blossom = mr_blossom_at(matcher, node)->first_child;
	return node;
}

static uint32
largest_of_cycle(const MrMatcher *matcher, uint32 count)
{
	uint32 largest = matcher->cycle[0];

	for (uint32 i = 1; i < count; i++)
	{
		if (mr_group_size(matcher, matcher->cycle[i]) > mr_group_size(matcher, largest))
			largest = matcher->cycle[i];
	}
	return largest;
}

/* The links of the steps are set already.  The blossom gets its first child's mate. */
uint32
mr_close_blossom(MrMatcher *matcher, uint32 count)
{
	MrGroup *group = matcher->group;
	const uint32 *cycle = matcher->cycle;
	uint32 leader = largest_of_cycle(matcher, count);
	MrBlossom blossom = {.first_child = group[cycle[0]].node,
						 .leader = leader,
						 .last_member = last_member_of(matcher, leader)};

	for (uint32 i = 0; i < count; i++)
	{
		uint32 child = cycle[i];

		matcher->step[group[child].node].next = group[cycle[i + 1 < count ? i + 1 : 0]].node;
		blossom.size += mr_group_size(matcher, child);
		if (child == leader)
			continue;
		matcher->vertex[child].leader = leader;
		matcher->vertex[child].dual -= matcher->vertex[leader].dual;
		reassign_followers(matcher, child, leader, matcher->vertex[child].dual);
		group[blossom.last_member].next_member = child;
		blossom.last_member = last_member_of(matcher, child);
	}
	group[leader].mate = group[cycle[0]].mate;
	group[leader].node = take_spare_blossom(matcher);
	*mr_blossom_led_by(matcher, leader) = blossom;
	return leader;
}

/* Makes each child a group again, and returns their number. */
static uint32
release_children(MrMatcher *matcher, const MrBlossom *blossom)
{
	uint32 node = blossom->first_child;
	uint32 count = 0;

	do
	{
		uint32 child = leader_of_node(matcher, node);

		matcher->group[child].node = node;
		if (child != blossom->leader)
		{
			reassign_followers(matcher, child, child, -matcher->vertex[child].dual);
			matcher->vertex[child].leader = child;
			matcher->vertex[child].dual += matcher->vertex[blossom->leader].dual;
		}
		count++;
		node = matcher->step[node].next;
	} while (node != blossom->first_child);
	return count;
}

/* The child at the base comes first in matcher->cycle and keeps the mate.  The rest pair off. */
uint32
mr_open_blossom(MrMatcher *matcher, uint32 leader)
{
	MrGroup *group = matcher->group;
	MrLink mate = group[leader].mate;
	uint32 opened = group[leader].node;
	uint32 count = release_children(matcher, mr_blossom_at(matcher, opened));
	uint32 node = group[mr_leader(matcher, mate.inside)].node;

	CHECK_FOR_INTERRUPTS();
	for (uint32 i = 0; i < count; i++, node = matcher->step[node].next)
	{
		matcher->cycle[i] = leader_of_node(matcher, node);
		if (i % 2 == 1)
			mate = matcher->step[node].link;
		group[matcher->cycle[i]].mate = mate;
		mate = mr_reversed(mate);
	}
	*mr_blossom_at(matcher, opened) = (MrBlossom){.first_child = matcher->spare_blossom};
	matcher->spare_blossom = opened;
	matcher->blossom_count--;
	return count;
}

/* Numbers the blossoms breadth first.  matcher->cycle has the node of each number. */
static uint32
number_children(const MrMatcher *matcher, MrVertexDual *vertex, MrNestedDual *nested, uint32 parent,
				uint32 count)
{
	const MrBlossom *blossom = mr_blossom_at(matcher, matcher->cycle[parent]);
	uint32 node = blossom->first_child;

	CHECK_FOR_INTERRUPTS();
	do
	{
		const MrBlossom *child = mr_blossom_at(matcher, node);

		if (child == NULL)
			vertex[node].innermost = parent;
		else
		{
			nested[count] = child->leader == blossom->leader ? nested[parent]
															 : (MrNestedDual){0, count, parent};
			nested[count].total = nested[parent].total + child->dual;
			matcher->cycle[count++] = node;
		}
		node = matcher->step[node].next;
	} while (node != blossom->first_child);
	return count;
}

MrBlossomDuals
mr_export_duals(const MrMatcher *matcher)
{
	MrVertexDual *vertex = mr_array(matcher->budget, MrVertexDual, matcher->vertex_count);
	MrNestedDual *nested = mr_array(matcher->budget, MrNestedDual, matcher->blossom_count);
	uint32 count = 0;

	for (uint32 v = 0; v < matcher->vertex_count; v++)
	{
		const MrBlossom *blossom =
			mr_leader(matcher, v) == v ? mr_blossom_led_by(matcher, v) : NULL;

		CHECK_FOR_INTERRUPTS();
		vertex[v] = (MrVertexDual){mr_base_dual(matcher, v), MR_NONE, blossom ? count : MR_NONE};
		if (blossom == NULL)
			continue;
		nested[count] = (MrNestedDual){blossom->dual, count, MR_NONE};
		matcher->cycle[count++] = matcher->group[v].node;
	}
	for (uint32 v = 0; v < matcher->vertex_count; v++)
		vertex[v].outermost = vertex[mr_leader(matcher, v)].outermost;
	for (uint32 parent = 0; parent < count; parent++)
		count = number_children(matcher, vertex, nested, parent, count);
	Assert(count == matcher->blossom_count);
	return (MrBlossomDuals){matcher->terms.scale, matcher->vertex_count, count, vertex, nested};
}

void
mr_free_exported_duals(MrBlossomDuals *duals)
{
	mr_free(unconstify(MrVertexDual *, duals->vertex));
	mr_free(unconstify(MrNestedDual *, duals->blossom));
}

MrEdges
mr_structure_edges(const MrMatcher *matcher)
{
	uint32 count = matcher->vertex_count;
	MrEdges edges = mr_edges_create(matcher->budget, count + count / 2, false);
	uint32 waiting = 0;

	for (uint32 v = 0; v < count; v++)
	{
		MrLink mate = matcher->group[v].mate;

		if (mr_leader(matcher, v) != v)
			continue;
		if (mate.outside < mate.inside)
			mr_edges_append(&edges, mr_edge(mate.inside, mate.outside), 0);
		if (mr_blossom_led_by(matcher, v))
			matcher->cycle[waiting++] = matcher->group[v].node;
	}
	while (waiting > 0)
	{
		uint32 first = mr_blossom_at(matcher, matcher->cycle[--waiting])->first_child;
		uint32 node = first;

		CHECK_FOR_INTERRUPTS();
		do
		{
			const MrCycleStep *step = &matcher->step[node];

			mr_edges_append(&edges, mr_edge(step->link.inside, step->link.outside), 0);
			if (mr_blossom_at(matcher, node))
				matcher->cycle[waiting++] = node;
			node = step->next;
		} while (node != first);
	}
	mr_edges_normalize(matcher->budget, &edges);
	return edges;
}

/*
 * forest.c
 *	  Grows an alternating tree from every unmatched vertex that is above its floor.
 *
 * Edmonds, "Maximum matching and a polyhedron with 0,1-vertices" (1965).  All trees
 * change their duals at one pace, by a clock, and outlive the augmentations of
 * others, as in Mehlhorn and Schaefer, "Implementation of O(nm log n) weighted
 * matchings in general graphs" (2002).
 *
 * Each vertex has one event in the queue.  An edge that is losing slack is watched
 * by at least one end, whose event comes no later than the edge is tight.  Events
 * may be too early: the vertex then looks along its edges again.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "problems/matching/blossom/state.h"

static inline MrTreeSide
side_of(const MrMatcher *matcher, uint32 v)
{
	return (MrTreeSide) matcher->vertex[mr_leader(matcher, v)].side;
}

static inline bool
is_unmatched(const MrMatcher *matcher, uint32 leader)
{
	return matcher->group[leader].mate.outside == MR_NONE;
}

static inline void
schedule(MrMatcher *matcher, uint32 v, MrDual time, uint32 nearest, bool ends_tree)
{
	matcher->vertex[v].nearest = nearest;
	mr_queue_set(&matcher->queue, v, time, ends_tree);
}

static inline void
prefetch_neighbors(const MrMatcher *matcher, const MrMatcherArc *arc, const MrMatcherArc *end)
{
	for (end = Min(end, arc + 16); arc < end; arc++)
		mr_prefetch(&matcher->vertex[arc->to]);
}

/* A free vertex waits for its edges to outer ones. */
static void
watch_from_free(MrMatcher *matcher, uint32 v)
{
	const MrMatcherArc *arc = &matcher->arc[matcher->first_arc[v]];
	const MrMatcherArc *end = &matcher->arc[matcher->first_arc[v + 1]];
	MrDual dual = mr_base_dual(matcher, v);
	MrDual earliest = MR_NEVER;
	uint32 nearest = MR_NONE;

	prefetch_neighbors(matcher, arc, end);
	for (; arc < end; arc++)
	{
		MrDual time;

		if (side_of(matcher, arc->to) != MR_OUTER)
			continue;
		time = dual + mr_base_dual(matcher, arc->to) - mr_arc_weight(arc);
		if (time < earliest)
		{
			earliest = time;
			nearest = arc->to;
		}
	}
	schedule(matcher, v, earliest, nearest, false);
}

/* An outer vertex waits for its floor and for other outer groups, and alerts free neighbours. */
static void
watch_from_outer(MrMatcher *matcher, uint32 v)
{
	const MrMatcherArc *arc = &matcher->arc[matcher->first_arc[v]];
	const MrMatcherArc *end = &matcher->arc[matcher->first_arc[v + 1]];
	uint32 leader = mr_leader(matcher, v);
	MrDual dual = mr_base_dual(matcher, v);
	MrDual earliest = dual - mr_dual_floor(matcher, v);
	uint32 nearest = MR_NONE;
	bool ends_tree = true;

	prefetch_neighbors(matcher, arc, end);
	for (; arc < end; arc++)
	{
		uint32 other = mr_leader(matcher, arc->to);
		MrDual time;

		if (other == leader || matcher->vertex[other].side == MR_INNER)
			continue;
		time = dual + mr_base_dual(matcher, arc->to) - mr_arc_weight(arc);
		if (matcher->vertex[other].side == MR_FREE)
		{
			if (time < matcher->queue.event[arc->to].time)
				schedule(matcher, arc->to, time, v,
						 time == matcher->queue.now && is_unmatched(matcher, other));
			continue;
		}
		Assert((time & 1) == 0);
		time >>= 1;
		if (time < earliest || (time == earliest && !ends_tree))
		{
			earliest = time;
			nearest = arc->to;
			ends_tree = matcher->vertex[other].tree != matcher->vertex[leader].tree;
		}
	}
	schedule(matcher, v, earliest, nearest, ends_tree);
}

static void
watch(MrMatcher *matcher, uint32 v)
{
	CHECK_FOR_INTERRUPTS();
	if (side_of(matcher, v) == MR_OUTER)
		watch_from_outer(matcher, v);
	else
		watch_from_free(matcher, v);
}

static void
watch_members(MrMatcher *matcher, uint32 first, uint32 count)
{
	for (uint32 v = first; count > 0; count--, v = matcher->group[v].next_member)
		watch(matcher, v);
}

static void
watch_group(MrMatcher *matcher, uint32 leader)
{
	watch_members(matcher, leader, mr_group_size(matcher, leader));
}

/* Leaves the present duals as they are. */
static void
change_side(MrMatcher *matcher, uint32 leader, MrTreeSide side)
{
	MrBlossom *blossom = mr_blossom_led_by(matcher, leader);
	MrDual shift = (side - matcher->vertex[leader].side) * matcher->queue.now;

	matcher->vertex[leader].side = (int8) side;
	matcher->vertex[leader].dual += shift;
	if (blossom)
		blossom->dual -= 2 * shift;
}

static void
join_tree(MrMatcher *matcher, uint32 leader, MrTreeSide side, uint32 member)
{
	MrGroup *group = matcher->group;

	change_side(matcher, leader, side);
	matcher->vertex[leader].tree = matcher->vertex[member].tree;
	group[leader].after = group[member].after;
	group[leader].before = member;
	group[group[member].after].before = leader;
	group[member].after = leader;
}

static void
start_tree(MrMatcher *matcher, uint32 leader, uint32 tree)
{
	change_side(matcher, leader, MR_OUTER);
	matcher->vertex[leader].tree = tree;
	matcher->group[leader].before = matcher->group[leader].after = leader;
}

static void
leave_tree(MrMatcher *matcher, uint32 leader)
{
	MrGroup *group = matcher->group;

	change_side(matcher, leader, MR_FREE);
	group[group[leader].before].after = group[leader].after;
	group[group[leader].after].before = group[leader].before;
}

/* An inner blossom's event is its leader's: the time at which its dual runs out. */
static void
join_as_inner(MrMatcher *matcher, MrLink entry)
{
	uint32 leader = mr_leader(matcher, entry.inside);
	const MrBlossom *blossom = mr_blossom_led_by(matcher, leader);

	join_tree(matcher, leader, MR_INNER, mr_leader(matcher, entry.outside));
	matcher->group[leader].entry = entry;
	schedule(matcher, leader, blossom ? blossom->dual / 2 : MR_NEVER, MR_NONE, false);
}

/* Adds a free group and its mate, and returns the mate. */
static uint32
extend_tree(MrMatcher *matcher, MrLink entry)
{
	uint32 inner = mr_leader(matcher, entry.inside);
	uint32 outer = mr_leader(matcher, matcher->group[inner].mate.outside);

	join_as_inner(matcher, entry);
	join_tree(matcher, outer, MR_OUTER, inner);
	return outer;
}

/* Gives an outer group this mate, or none, and flips the path from it to its root. */
static void
flip_path(MrMatcher *matcher, MrLink mate)
{
	for (;;)
	{
		MrGroup *outer = &matcher->group[mr_leader(matcher, mate.inside)];
		uint32 former = outer->mate.outside;
		MrGroup *inner;

		outer->mate = mate;
		if (former == MR_NONE)
			return;
		inner = &matcher->group[mr_leader(matcher, former)];
		inner->mate = inner->entry;
		mate = mr_reversed(inner->entry);
	}
}

/* Frees a tree's groups, and adds its inner ones to the "count" in matcher->cycle. */
static uint32
fell_tree(MrMatcher *matcher, uint32 v, uint32 count)
{
	uint32 first = mr_leader(matcher, v);
	uint32 leader = first;

	do
	{
		CHECK_FOR_INTERRUPTS();
		if (matcher->vertex[leader].side == MR_INNER)
			matcher->cycle[count++] = leader;
		change_side(matcher, leader, MR_FREE);
		leader = matcher->group[leader].after;
	} while (leader != first);
	matcher->tree_count--;
	return count;
}

/* Matches an outer vertex to one of another tree, to an unmatched free one, or to none. */
static void
augment(MrMatcher *matcher, MrLink link)
{
	uint32 inner_count;

	flip_path(matcher, link);
	inner_count = fell_tree(matcher, link.inside, 0);
	if (link.outside != MR_NONE)
	{
		flip_path(matcher, mr_reversed(link));
		if (side_of(matcher, link.outside) == MR_OUTER)
			inner_count = fell_tree(matcher, link.outside, inner_count);
	}
	for (uint32 i = 0; i < inner_count; i++)
		watch_group(matcher, matcher->cycle[i]);
}

static inline MrLink
link_to_parent(const MrMatcher *matcher, uint32 leader)
{
	const MrGroup *group = &matcher->group[leader];

	return matcher->vertex[leader].side == MR_INNER ? group->entry : group->mate;
}

static inline uint32
parent_of(const MrMatcher *matcher, uint32 leader)
{
	uint32 above = link_to_parent(matcher, leader).outside;

	return above == MR_NONE ? MR_NONE : mr_leader(matcher, above);
}

/* Climbs from both by turns, so that the work is in proportion to the cycle. */
static uint32
common_ancestor(MrMatcher *matcher, uint32 one, uint32 other)
{
	uint32 at[2] = {one, other};
	uint32 count = 0;
	int turn = 0;

	for (; at[turn] == MR_NONE || !matcher->vertex[at[turn]].is_seen; turn = 1 - turn)
	{
		if (at[turn] == MR_NONE)
			continue;
		matcher->vertex[at[turn]].is_seen = true;
		matcher->cycle[count++] = at[turn];
		at[turn] = parent_of(matcher, at[turn]);
	}
	while (count > 0)
		matcher->vertex[matcher->cycle[--count]].is_seen = false;
	return at[turn];
}

/* Lists the cycle from the ancestor down to the link and back up, and notes each step's edge. */
static uint32
trace_cycle(MrMatcher *matcher, uint32 ancestor, MrLink link)
{
	uint32 count = 1;
	uint32 at = mr_leader(matcher, link.inside);
	MrLink onward = link;

	for (uint32 leader = at; leader != ancestor; leader = parent_of(matcher, leader))
		count++;
	for (uint32 i = count; i-- > 0; at = parent_of(matcher, at))
	{
		matcher->cycle[i] = at;
		matcher->step[matcher->group[at].node].link = onward;
		onward = mr_reversed(link_to_parent(matcher, at));
	}
	for (at = mr_leader(matcher, link.outside); at != ancestor; at = parent_of(matcher, at))
	{
		matcher->cycle[count++] = at;
		matcher->step[matcher->group[at].node].link = link_to_parent(matcher, at);
	}
	return count;
}

/* The vertices of the inner groups of a new blossom have become outer. */
static void
watch_former_inner(MrMatcher *matcher, uint32 leader, uint32 count)
{
	uint32 node = mr_blossom_led_by(matcher, leader)->first_child;

	for (uint32 i = 0; i < count; i++, node = matcher->step[node].next)
	{
		const MrBlossom *child = mr_blossom_at(matcher, node);

		if (matcher->vertex[matcher->cycle[i]].is_seen)
			watch_members(matcher, matcher->cycle[i], child ? child->size : 1);
		matcher->vertex[matcher->cycle[i]].is_seen = false;
	}
}

/* Makes a blossom of the odd cycle that a link closes within a tree. */
static void
shrink(MrMatcher *matcher, MrLink link)
{
	uint32 ancestor =
		common_ancestor(matcher, mr_leader(matcher, link.inside), mr_leader(matcher, link.outside));
	uint32 count = trace_cycle(matcher, ancestor, link);
	uint32 tree = matcher->vertex[ancestor].tree;
	uint32 rest = MR_NONE;
	uint32 leader;

	for (uint32 i = 0; i < count; i++)
	{
		leader = matcher->cycle[i];
		matcher->vertex[leader].is_seen = matcher->vertex[leader].side == MR_INNER;
		rest = matcher->group[leader].after == leader ? MR_NONE : matcher->group[leader].after;
		leave_tree(matcher, leader);
	}
	leader = mr_close_blossom(matcher, count);
	if (rest == MR_NONE)
		start_tree(matcher, leader, tree);
	else
		join_tree(matcher, leader, MR_OUTER, rest);
	watch_former_inner(matcher, leader, count);
}

/* Opens an inner blossom.  The even way round from its entry to its base stays in the tree. */
static void
expand(MrMatcher *matcher, uint32 leader)
{
	MrLink entry = matcher->group[leader].entry;
	uint32 count;
	uint32 at = 0;

	leave_tree(matcher, leader);
	count = mr_open_blossom(matcher, leader);
	while (matcher->cycle[at] != mr_leader(matcher, entry.inside))
		at++;
	while (at % count != 0)
	{
		uint32 outer = extend_tree(matcher, entry);
		bool goes_forward = at % 2 == 1;

		at = goes_forward ? at + 2 : at - 2;
		entry = goes_forward ? mr_reversed(matcher->step[matcher->group[outer].node].link)
							 : matcher->step[matcher->group[matcher->cycle[at]].node].link;
	}
	join_as_inner(matcher, entry);
	for (uint32 i = 0; i < count; i++)
	{
		if (matcher->vertex[matcher->cycle[i]].side != MR_INNER)
			watch_group(matcher, matcher->cycle[i]);
	}
}

/* Whether the edge that a vertex was waiting for is tight, and leads to another outer group. */
static bool
is_awaited_edge_tight(const MrMatcher *matcher, uint32 v)
{
	uint32 nearest = matcher->vertex[v].nearest;
	const MrMatcherArc *arc = &matcher->arc[matcher->first_arc[v]];
	uint32 count = matcher->first_arc[v + 1] - matcher->first_arc[v];

	if (nearest == MR_NONE || side_of(matcher, nearest) != MR_OUTER ||
		mr_leader(matcher, nearest) == mr_leader(matcher, v))
		return false;
	for (; count > 1; count -= count / 2)
		arc += arc[count / 2].to <= nearest ? count / 2 : 0;
	return mr_base_dual(matcher, v) + mr_base_dual(matcher, nearest) - mr_arc_weight(arc) ==
		   (1 + side_of(matcher, v)) * matcher->queue.now;
}

static void
serve_free_vertex(MrMatcher *matcher, uint32 v)
{
	MrLink link = {v, matcher->vertex[v].nearest};
	uint32 leader = mr_leader(matcher, v);

	if (is_awaited_edge_tight(matcher, v))
	{
		const MrBlossom *blossom = mr_blossom_led_by(matcher, leader);

		if (!is_unmatched(matcher, leader))
		{
			watch_group(matcher, extend_tree(matcher, link));
			return;
		}
		augment(matcher, mr_reversed(link));

		/* A cycle that was covered by halves now has whole edges. */
		if (matcher->is_fractional && blossom && blossom->dual == 0)
			(void) mr_open_blossom(matcher, leader);
	}
	watch(matcher, v);
}

static void
serve_outer_vertex(MrMatcher *matcher, uint32 v)
{
	MrLink link = {v, matcher->vertex[v].nearest};

	if (mr_base_dual(matcher, v) - matcher->queue.now == mr_dual_floor(matcher, v))
		augment(matcher, (MrLink){v, MR_NONE});
	else if (is_awaited_edge_tight(matcher, v))
	{
		if (matcher->vertex[mr_leader(matcher, v)].tree !=
			matcher->vertex[mr_leader(matcher, link.outside)].tree)
			augment(matcher, link);
		else
		{
			shrink(matcher, link);
			if (matcher->is_fractional)
				augment(matcher, (MrLink){v, MR_NONE});
		}
	}
	watch(matcher, v);
}

/*
 * Roots whose duals are even start at time 0, and the odd ones at time 1.  Weights
 * are even, so the slack between two outer vertices is too, and its half is whole.
 * Returns whether any root is left waiting.
 */
static bool
plant_trees(MrMatcher *matcher)
{
	uint32 count = 0;
	bool is_any_left = false;

	for (uint32 v = 0; v < matcher->vertex_count; v++)
	{
		uint32 base = matcher->group[v].mate.inside;

		if (mr_leader(matcher, v) != v || !is_unmatched(matcher, v) ||
			matcher->vertex[v].side != MR_FREE ||
			mr_base_dual(matcher, base) == mr_dual_floor(matcher, base))
			continue;
		if (matcher->is_fractional && mr_blossom_led_by(matcher, v))
			continue;
		if (((mr_base_dual(matcher, base) ^ matcher->queue.now) & 1) != 0)
			is_any_left = true;
		else
		{
			start_tree(matcher, v, v);
			matcher->cycle[count++] = v;
		}
	}
	matcher->tree_count += count;
	for (uint32 i = 0; i < count; i++)
		watch_group(matcher, matcher->cycle[i]);
	return is_any_left;
}

void
mr_grow_forest(MrMatcher *matcher, bool is_fractional)
{
	uint32 alarm = matcher->vertex_count; /* the one item of the queue that is no vertex */

	matcher->is_fractional = is_fractional;
	mr_queue_reset(&matcher->queue);
	if (plant_trees(matcher))
		mr_queue_set(&matcher->queue, alarm, 1, false);
	while (matcher->tree_count > 0 || matcher->queue.event[alarm].time != MR_NEVER)
	{
		uint32 v = mr_queue_pop(&matcher->queue);

		CHECK_FOR_INTERRUPTS();
		if (v == alarm)
			(void) plant_trees(matcher);
		else if (side_of(matcher, v) == MR_FREE)
			serve_free_vertex(matcher, v);
		else if (side_of(matcher, v) == MR_OUTER)
			serve_outer_vertex(matcher, v);
		else if (mr_leader(matcher, v) == v)
			expand(matcher, v);
	}
}

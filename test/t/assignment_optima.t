#!/usr/bin/perl
# mr_assignment against exhaustive search, on seeded inputs with ties, negative and infinite costs,
# repeats, unequal sides and limits, many of them impossible.  INPUTS makes it a long run.
use strict;
use warnings;

use List::Util qw(all any max min sum0);
use Test::More;

use Server;

my $db = Server->new->prepared;
my $FORBIDDEN = 9**9**9;

sub below {
	my ($range) = @_;
	return int rand $range;
}

# Sources count from 1 and targets from 11.  "gain" has the best allowed row of each pair.
sub draw_input {
	my @sources = 1 .. 1 + below(5);
	my @targets = 11 .. 11 + below(4);
	my ($spread, $most, $strictness) = ((2, 10, 1000)[ below(3) ], 1 + below(3), below(4));
	my $input = { sign => below(2) ? 1 : -1, rows => [], sources => \@sources };

	for (0 .. below(2 * @sources * @targets)) {
		my ($source, $target) = ($sources[ below(0 + @sources) ], $targets[ below(0 + @targets) ]);
		my $gain = (below($spread) - below($spread), -1e9, -$FORBIDDEN)[ max(0, below(12) - 9) ];

		push @{ $input->{rows} }, "($source, $target, '" . $input->{sign} * $gain . "')";
		$input->{gain}{$source}{$target} = max($gain, $input->{gain}{$source}{$target} // $gain) if $gain > -$FORBIDDEN;
	}
	for my $id (@sources, @targets) {
		$input->{max}{$id} = below(8) ? 1 + below($most) : 0;
		$input->{min}{$id} = below(6) < $strictness ? below(1 + $input->{max}{$id}) : 0;
	}
	return $input;
}

# Maps each way to load the targets, a string of their ids, to its greatest gain.
sub ways_to_load {
	my ($input, $min, $max) = @_;
	my %best = ('' => 0);

	for my $source (@{ $input->{sources} }) {
		my $gain = $input->{gain}{$source} // {};
		my @choices = ([]);
		my %next;

		for my $target (keys %{$gain}) {
			push @choices, map { [ @{$_}, $target ] } grep { @{$_} < $max->{$source} } @choices;
		}
		for my $choice (grep { @{$_} >= ($min->{$source} // 0) } @choices) {
			for my $way (keys %best) {
				next if any { (() = $way =~ /$_/g) >= $max->{$_} } @{$choice};
				my $after = join ' ', sort @{$choice}, split ' ', $way;
				my $total = $best{$way} + sum0 @{$gain}{ @{$choice} };
				$next{$after} = max($total, $next{$after} // $total);
			}
		}
		%best = %next;
	}
	return \%best;
}

sub pairs_in {
	my ($way) = @_;
	return scalar split ' ', $way;
}

# The number of pairs and their gain, or nothing if the minimums cannot be met.
sub optimum {
	my ($input) = @_;
	my $min = $input->{min};
	my $best = ways_to_load($input, $min, $input->{max});
	my @ways = keys %{$best};

	for my $target (grep { $_ > 10 } keys %{$min}) {
		@ways = grep { (() = /$target/g) >= $min->{$target} } @ways;
	}
	return if !@ways;
	my $most = max map { pairs_in($_) } @ways;
	return ($most, max @{$best}{ grep { pairs_in($_) == $most } @ways });
}

# What the error says must be true of the ids that it names, even if all others of their side stand back.
sub is_true_refusal {
	my ($input, $message) = @_;
	my ($names, $needed, $available) = $message =~ /22000.*DETAIL: +\w+ ([\d, and]+) (?:together )?needs? (\d+) .* only (\d+)/s or return 0;
	my %named = map { ($_ => 1) } $names =~ /\d+/g;
	my $are_targets = (min keys %named) > 10;
	my %max = map { ($_ => $named{$_} || ($_ > 10 xor $are_targets) ? $input->{max}{$_} : 0) } keys %{ $input->{max} };

	return $needed > $available && $needed == sum0(@{ $input->{min} }{ keys %named })
	  && $available == max map { pairs_in($_) } keys %{ ways_to_load($input, {}, \%max) };
}

sub is_valid_answer {
	my ($input, $count, $total, @answer) = @_;
	my (%load, %seen);

	$load{$_}++ for map { @{$_}[ 0, 1 ] } @answer;
	return @answer == $count && $input->{sign} * sum0(map { $_->[2] } @answer) == $total
	  && (all { !$seen{"@{$_}"}++ && ($input->{gain}{ $_->[0] }{ $_->[1] } // $FORBIDDEN) == $input->{sign} * $_->[2] } @answer)
	  && all { ($load{$_} // 0) >= $input->{min}{$_} && ($load{$_} // 0) <= $input->{max}{$_} } keys %{ $input->{max} };
}

# The least cost that the certificate allows.  Lambda stands at id 0.
sub proven_cost {
	my ($input, $count) = @_;
	my %p = ((map { ($_ => 0) } 0, keys %{ $input->{max} }),
		map { split /[|]/ } $db->rows("SELECT coalesce(id, other_id, '0'), value FROM mr_last_certificate"));
	my $cost = $count * $p{0} + sum0 map { $p{$_} * $input->{ $p{$_} > 0 ? 'min' : 'max' }{$_} } keys %{ $input->{max} };

	while (my ($source, $gain) = each %{ $input->{gain} }) {
		$cost += sum0 map { min(0, -$gain->{$_} - $p{0} - $p{$source} - $p{$_}) } keys %{$gain};
	}
	return $cost;
}

$db->run(<<'SQL');
CREATE TABLE every_pair (seed int, source int, target int, cost float8);
CREATE TABLE every_limit (seed int, id int, min int, max int);
CREATE INDEX ON every_pair (seed);
CREATE INDEX ON every_limit (seed);
CREATE VIEW pairs AS SELECT source, target, cost FROM every_pair WHERE seed = current_setting('test.seed')::int;
CREATE VIEW limits AS SELECT id, min, max FROM every_limit WHERE seed = current_setting('test.seed')::int;
CREATE VIEW of_sources AS SELECT * FROM limits WHERE id < 10;
CREATE VIEW of_targets AS SELECT * FROM limits WHERE id > 10;
SQL

my (%faults, %outcomes);
for my $seed (1 .. $ENV{INPUTS} // 600) {
	srand $seed;
	my $input = draw_input();
	my ($count, $total) = optimum($input);
	my $rows = join ', ', map { s/[(]/($seed, /r } @{ $input->{rows} };
	my $limits = join ', ', map { "($seed, $_, $input->{min}{$_}, $input->{max}{$_})" } keys %{ $input->{max} };

	$db->start("SET test.seed = $seed; INSERT INTO every_pair VALUES $rows; INSERT INTO every_limit VALUES $limits;"
		  . "SELECT * FROM mr_assignment('pairs', $input->{sign} > 0, source_limits => 'of_sources', target_limits => 'of_targets', seed => $seed)");
	my @answer = map { [ split /[|]/ ] } $db->finish;

	$outcomes{ defined $count ? 'solved' : 'refused' }++;
	if (!defined $count) {
		push @{ $faults{refusal} }, $seed if !is_true_refusal($input, $db->messages);
		next;
	}
	push @{ $faults{answer} }, $seed if $db->messages ne '' || !is_valid_answer($input, $count, $total, @answer);
	push @{ $faults{certificate} }, $seed if proven_cost($input, $count) != -$total;
}
cmp_ok($outcomes{$_}, '>', 100, "many inputs are to be $_") for qw(solved refused);
is("@{ $faults{$_} // [] }", '', "no seed gets a wrong $_") for qw(answer certificate refusal);
done_testing();

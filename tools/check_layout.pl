#!/usr/bin/perl
# Checks the layout of src/ that docs/architecture.md describes.  Takes a tree that has been built.
use strict;
use warnings;

use File::Basename qw(dirname);
use File::Find qw(find);
use List::Util qw(first);

# A file may include from its own layer and from those after it.
my @LAYERS = qw(api problems/coloring problems/clique problems/independent_set problems/set_cover problems/matching
  engine engine/routes engine/summaries input core);
my $MOST_FILES = 14;

my (@files, @faults, %uses, %files_in);

sub layer_of {
	my ($file) = @_;
	return first { index($file, "$LAYERS[$_]/") == 0 } reverse 0 .. $#LAYERS;
}

sub lines_from {
	my ($mode, @source) = @_;
	open my $handle, $mode, $source[0], @source[ 1 .. $#source ] or die "@source: $!\n";
	my @lines = <$handle>;
	close $handle or die "cannot read @source\n";
	return @lines;
}

# A .c file and the header of the same name are one module.
sub note_use {
	my ($user, $used) = @_;
	push @faults, "$user uses $used, from a layer above it" if layer_of($used) < layer_of($user);
	s/[.][ch]$// for $user, $used;
	$uses{$user}{$used} = 1 if $user ne $used;
	return;
}

sub check_includes {
	my ($file) = @_;
	my $text = join '', lines_from('<', $file);

	push @faults, "$file: SQL belongs in engine/routes" if $file =~ m{^problems/} && $text =~ m{SPI_|SELECT |engine/routes/};
	for my $header (grep { -e } $text =~ /^#include "(.*)"/mg) {
		my ($problem) = $header =~ m{^problems/(\w+)/};

		note_use($file, $header);
		push @faults, "$file includes $header, which is not that problem's public header"
		  if $problem && $file !~ m{^problems/$problem/} && $header ne "problems/$problem/$problem.h";
	}
	return;
}

# A header that several files implement can hide a circle, so calls count as well as includes.
sub check_calls {
	my (%defined_in, %needs);

	for my $file (grep { /[.]c$/ } @files) {
		for (lines_from('-|', 'nm', '-g', $file =~ s/c$/o/r)) {
			my ($kind, $symbol) = /(\w) (\S+)$/;
			if ($kind eq 'U') { push @{ $needs{$file} }, $symbol }
			else { $defined_in{$symbol} = $file }
		}
	}
	for my $file (keys %needs) {
		note_use($file, $_) for map { $defined_in{$_} // () } @{ $needs{$file} };
	}
	return;
}

sub find_circles {
	my ($visited, $module, @path) = @_;
	my $start = first { $path[$_] eq $module } 0 .. $#path;

	push @faults, 'a circle: ' . join ' -> ', @path[ $start .. $#path ], $module if defined $start;
	return if $visited->{$module}++;
	find_circles($visited, $_, @path, $module) for sort keys %{ $uses{$module} };
	return;
}

chdir "$ARGV[0]/src" or die "usage: check_layout.pl TREE\n";
find({ no_chdir => 1, wanted => sub { push @files, s{^[.]/}{}r if /[.][ch]$/ } }, '.');
for my $file (sort @files) {
	die "$file is in no layer\n" if !defined layer_of($file);
	push @faults, dirname($file) . " has more than $MOST_FILES source files" if $files_in{ dirname($file) }++ == $MOST_FILES;
	check_includes($file);
}
check_calls();
my %visited;
find_circles(\%visited, $_) for sort keys %uses;
print {*STDERR} "$_\n" for @faults;
exit(@faults ? 1 : 0);

-- Values sort by their type first, so a column of several types has two of them at its ends.
select min(c{{ position }}) as least, max(c{{ position }}) as greatest from ({{ rows }})

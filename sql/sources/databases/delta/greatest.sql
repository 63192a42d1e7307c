select cast(max(c{{ position }}) as varchar) as greatest from ({{ rows }}) as source

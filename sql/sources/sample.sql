select * from ({{ rows }}) limit {{ count }}

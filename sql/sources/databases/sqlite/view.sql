-- A view tells the declared types of a query's columns. A temporary one is not kept in the file.
create temporary view covey_query as
{{ query }}

delete from covey.{{ table | ident }} where model = {{ model }}

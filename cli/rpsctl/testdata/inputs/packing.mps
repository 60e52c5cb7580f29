NAME packing
OBJSENSE
    MAX
ROWS
 N value
 L weight
COLUMNS
    MARKER 'MARKER' 'INTORG'
    tent value 10 weight 6
    stove value 7 weight 4
    rope value 6 weight 4
    MARKER 'MARKER' 'INTEND'
RHS
    rhs weight 9
BOUNDS
 BV bound tent
 BV bound stove
 BV bound rope
ENDATA

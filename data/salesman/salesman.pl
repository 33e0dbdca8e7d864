% The travelling salesman, after Arias et al. (2018). Each model is a round trip. One road has no
% fixed length, so the length of a trip that takes it is an interval.

road(home, mill, 2).
road(mill, ford, 7/2).
road(ford, tower, Length) :- Length #> 6, Length #=< 15/2.
road(tower, home, 1).
road(home, tower, 3).
road(tower, mill, 4).
road(ford, home, 5).

town(Town) :- road(Town, _, _).

% Leave each town by exactly one road, enter none twice, and reach them all.
drive(From, To) :- road(From, To, _), not detour(From, To).
detour(From, To) :- road(From, Other, _), Other \= To, drive(From, Other).
:- drive(One, To), drive(Another, To), One \= Another.
:- town(Town), not reached(Town).

reached(Town) :- drive(home, Town).
reached(Town) :- drive(Before, Town), reached(Before).

% route(From, Towns, Length): the rest of the trip.
route(From, [home], Length) :- drive(From, home), road(From, home, Length).
route(From, [Next|Later], Length) :-
    drive(From, Next),
    Next \= home,
    road(From, Next, Leg),
    Length #= Leg + Rest,
    route(Next, Later, Rest).

#show drive/2.

?- route(home, Towns, Length).

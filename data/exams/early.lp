% Hold the exams as early as possible.

#minimize { D, E : on(E, D) }.

package shop.parts;

import java.lang.annotation.*;

public sealed interface Part {
    enum Kind { ROUND }

    @Retention(RetentionPolicy.RUNTIME)
    @interface Of {
        Kind value();
    }

    record Bolt(int size) implements Part {}

    final class Nut implements Part {}
}

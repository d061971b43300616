// The classes and annotations that generated sources mention.
package p;

import java.lang.annotation.*;

@Target(ElementType.TYPE_USE) @Retention(RetentionPolicy.RUNTIME) @interface A { int value(); }
@Target(ElementType.TYPE_USE) @interface B { int value(); }
@Target(ElementType.PARAMETER) @Retention(RetentionPolicy.RUNTIME) @interface D { int value(); }
@Target(ElementType.PARAMETER) @interface E { int value(); }

class Outer<X> {
    class Middle<Y> {
        class Inner<Z> {}
        class Plain {}
    }
    class Inner {}
    static class Nested<S> {
        class Deep<W> {}
        static class Twice {}
    }
    interface Face<F> {}
}

class Plain {
    class Generic<G> {}
    class Leaf {
        class Tip {}
    }
    class Failure extends Exception {}
    enum Choice {}
}

class Plain$Alike {}

class Dol$lar<T> {
    class In$ner {}
    static class $Static {}
}

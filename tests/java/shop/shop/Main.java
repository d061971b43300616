package shop;

import java.util.*;
import java.util.function.Supplier;
import shop.parts.Part;

/** Prints its own names through each way that a class file can hold them. */
@Part.Of(Part.Kind.ROUND)
public class Main {
    static List<Part.Bolt> bolts;

    static int half(int number) {
        try {
            if (number % 2 == 1) throw new IllegalArgumentException();
            return number / 2;
        } catch (IllegalArgumentException e) {
            return -1;
        }
    }

    public static void main(String[] arguments) throws Exception {
        System.out.println(half(4) + " " + half(5));
        Supplier<Part> supplier = () -> new Part.Bolt(7);
        System.out.println(supplier.get() + " " + supplier.get().getClass().getName());
        System.out.println(Main.class.getDeclaredField("bolts").getGenericType());
        System.out.println(Main.class.getAnnotation(Part.Of.class).value().getClass().getName());
        System.out.println(ServiceLoader.load(Part.class).iterator().next().getClass().getName());
        System.out.println(new String(Part.class.getResourceAsStream("price.txt").readAllBytes()));
        System.out.println("shop/Main");
    }
}
